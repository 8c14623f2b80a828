import { readFile } from 'node:fs/promises';
import { connectServer } from '#client';
import { ensureDataset } from '../remote/connection.js';

const FOLDER = new URL('../../../../examples/family/', import.meta.url);

/** Leaves alone a dataset that already has the example's name. */
export async function loadExample(url: string, token: string | undefined): Promise<void> {
  const example = connectServer(url, { token }).dataset('example');
  if (!(await ensureDataset(example))) return;
  await example.putRules('family', await readFile(new URL('family.rules', FOLDER)));
  await example.load(await readFile(new URL('family.ttl', FOLDER)));
}
