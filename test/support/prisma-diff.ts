import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as glue from '@prisma/schema-engine-wasm/schema_engine_bg';
import { projectRoot } from './shared-data.js';

export const PRISMA_SCHEMA = readFileSync(join(projectRoot, 'libs/platform/prisma/schema.prisma'), 'utf8');

/** Returns a function that gives the SQL by which Prisma would bring a database to a schema. It needs no network. */
export async function prismaDiff(url: string) {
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
  return async (content: string) => {
    const files = [{ path: 'schema.prisma', content }];
    const { stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: null,
      filters: { externalTables: [], externalEnums: [] },
    });
    return stdout.trim();
  };
}
