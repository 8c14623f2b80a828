import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as glue from '@prisma/schema-engine-wasm/schema_engine_bg';
import { projectRoot } from './shared-data.js';

const PRISMA_SCHEMA = readFileSync(join(projectRoot, 'libs/platform/prisma/schema.prisma'), 'utf8');

/** The SQL that Prisma's own engine makes of the schema. It needs a server to connect to, but no network. */
export async function schemaSql(url: string) {
  const binary = readFileSync(
    join(projectRoot, 'node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm'),
  );
  const { instance } = await WebAssembly.instantiate(binary, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString: url }));
  const engine = await glue.SchemaEngine.new(
    { datamodels: [['schema.prisma', PRISMA_SCHEMA]] },
    () => undefined,
    adapter,
  );
  const { stdout } = await engine.diff({
    from: { tag: 'empty' },
    to: { tag: 'schemaDatamodel', files: [{ path: 'schema.prisma', content: PRISMA_SCHEMA }] },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return stdout;
}
