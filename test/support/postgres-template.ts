// Making a cluster takes the embedded Postgres most of its start, so tests copy an empty one that is made once.
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from './shared-data.js';

// Installing the dependencies empties this, so the template is never of another version.
const CACHE = join(projectRoot, 'node_modules/.cache/corollary');
const TEMPLATE = join(CACHE, 'postgres');

async function makeTemplate() {
  const { openPostgresFolder } = await import('../../apps/cli/src/embedded/postgres-folder.js');
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${TEMPLATE}-`);
  await (await openPostgresFolder(draft)).close();
  try {
    renameSync(draft, TEMPLATE);
  } catch (error) {
    rmSync(draft, { recursive: true });
    // Another test file may have been quicker.
    if (!existsSync(TEMPLATE)) throw error;
  }
}

/** Leaves a folder that is already there as it is. */
export async function seedPostgres(folder: string) {
  if (existsSync(folder)) return;
  if (!existsSync(TEMPLATE)) await makeTemplate();
  cpSync(TEMPLATE, folder, { recursive: true });
}
