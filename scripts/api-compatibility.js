// Holds today's contracts to those of each release in api/released. --record adds today's, as this version's.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contractBreaks, currentContracts, releasedContracts, RELEASES } from './compatibility/contracts.js';

const current = await currentContracts();

if (process.argv.includes('--record')) {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const folder = join(RELEASES, version);
  if (existsSync(folder))
    throw new Error(`${version} is recorded already. Raise the version in package.json.`);
  mkdirSync(join(folder, 'typescript'), { recursive: true });
  for (const [path, text] of Object.entries(current)) writeFileSync(join(folder, path), text);
}

for (const version of readdirSync(RELEASES)) {
  const breaks = contractBreaks(releasedContracts(version), current);
  if (breaks.length === 0) continue;
  console.error(`These changes would break a program that was written against ${version}:\n`);
  console.error(`${breaks.join('\n')}\n\nKeep what was released, and add the new form beside it.`);
  process.exitCode = 1;
}
