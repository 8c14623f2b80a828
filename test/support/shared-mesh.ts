// One mesh for all the tests that neither stop it nor configure it. They read it with `inject('mesh')`.
import { startMesh } from './mesh.js';
import { startSystemPostgres } from './system-postgres.js';

export default async function setup(project) {
  const postgres = process.env.TEST_POSTGRES === 'system' ? await startSystemPostgres() : undefined;
  const mesh = await startMesh({ flags: ['--example', ...(postgres ? ['--database', postgres.url] : [])] });
  project.provide('mesh', { url: mesh.url, natsUrl: mesh.natsUrl });
  return async () => {
    await mesh.destroy();
    await postgres?.destroy();
    const errors = mesh
      .log()
      .split('\n')
      .filter((line) => line.includes('"level":"error"'));
    if (errors.length === 0) return;
    process.exitCode = 1;
    throw new Error(`The mesh logged errors:\n${errors.join('\n')}`);
  };
}
