import { readFile } from 'node:fs/promises';
import { HttpClient } from '../http-client.js';

const FOLDER = new URL('../../../../examples/family/', import.meta.url);

/** Leaves alone a dataset that already has the example's name. */
export async function loadExample(url: string, token: string | undefined): Promise<void> {
  const client = new HttpClient({ url, token });
  if (!(await client.createDataset('example'))) return;
  await client.send('PUT', '/example/rules/family', {
    body: await readFile(new URL('family.rules', FOLDER)),
  });
  await client.send('POST', '/example/data', {
    type: 'text/turtle',
    body: await readFile(new URL('family.ttl', FOLDER)),
  });
}
