import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, spawnCommand } from './command.js';
import { seedPostgres } from './postgres-template.js';

/** Runs `corollary serve` on free ports. Pass `data` to open a folder again. */
export async function startMesh({ data = scratchFolder(), flags = [] as string[], env = {} } = {}) {
  if (!flags.includes('--database')) await seedPostgres(join(data, 'postgres'));
  const serve = spawnCommand(['serve', '--port', '0', '--nats-port', '0', '--data', data, ...flags], { env });
  const [, url] = await serve.printed(/^Corollary is ready at (\S+)$/m);
  const pids = (): Record<string, number> => JSON.parse(readFileSync(join(data, 'processes.json'), 'utf8'));
  const stop = () => {
    serve.child.kill('SIGTERM');
    return serve.exited;
  };
  return {
    url,
    data,
    natsUrl: /nats:\/\/[\d.:]+/.exec(serve.output.stderr)?.[0],
    /** Everything that the mesh has logged. */
    log: () => serve.output.stderr,
    /** By name: serve, ingest, reasoner, query, ontology, nats and postgres. */
    pids,
    /** Sends a signal to one process. The supervisor restarts one that dies. */
    kill: (name: string, signal: NodeJS.Signals = 'SIGKILL') => process.kill(pids()[name], signal),
    /** Keeps the data folder. Resolves with the exit code. */
    stop,
    async destroy() {
      await stop();
      rmSync(data, { recursive: true, force: true });
    },
  };
}

export type Mesh = Awaited<ReturnType<typeof startMesh>>;
