// Generates the Prisma client without a network, unless the one at hand was made from the same schema.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
const schema = fileURLToPath(new URL('../libs/platform/prisma/schema.prisma', import.meta.url));
const stamp = new URL('../libs/platform/src/database/generated/source.txt', import.meta.url);
const source = `${require('prisma/package.json').version}\n${readFileSync(schema, 'utf8')}`;

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== source) {
  execFileSync(process.execPath, [require.resolve('prisma/build/index.js'), 'generate', '--schema', schema], {
    stdio: ['ignore', 'ignore', 'inherit'],
    // Prisma downloads its schema engine unless it is given one, though generating never runs it.
    env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  });
  writeFileSync(stamp, source);
}
