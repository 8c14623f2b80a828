/**
 * The embedded Postgres: `node postgres-process.js <folder> <port>`.
 * Prints `ready` once it listens on loopback. Stops on a signal, or when its standard input closes.
 */
import { openPostgresFolder } from './postgres-folder.js';
import { servePostgres } from './postgres-server.js';

function fail(error: unknown): never {
  console.error(`The embedded Postgres stopped: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}

const stopAsked = new Promise((resolve) => {
  process.on('SIGTERM', resolve).on('SIGINT', resolve);
  process.stdin.on('end', resolve).on('error', resolve).resume();
  // Nobody reads the output once the supervisor is gone.
  process.stdout.on('error', resolve);
});

try {
  const [path, port] = process.argv.slice(2);
  if (!path || !Number(port)) throw new Error('it takes a folder and a port.');
  const folder = await openPostgresFolder(path);
  const server = await servePostgres(folder.engine, Number(port), fail);
  process.stdout.write('ready\n');
  await stopAsked;
  await server.close();
  await folder.close();
  process.exit(0);
} catch (error) {
  fail(error);
}
