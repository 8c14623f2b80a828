// Gives an example a mesh to talk to.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../bin/corollary.js', import.meta.url));

/**
 * Calls `work({ url, natsUrl, token })` with the mesh that COROLLARY_URL, COROLLARY_NATS and COROLLARY_TOKEN
 * name, or else with a new one that is removed afterwards.
 */
export async function withMesh(work) {
  const {
    COROLLARY_URL: url,
    COROLLARY_NATS: natsUrl = 'nats://127.0.0.1:4222',
    COROLLARY_TOKEN: token,
  } = process.env;
  if (url) return work({ url, natsUrl, token });

  console.error('Starting a mesh…');
  const data = mkdtempSync(join(tmpdir(), 'corollary-example-'));
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('COROLLARY_')),
  );
  const serve = spawn(
    process.execPath,
    [COMMAND, 'serve', '--port', '0', '--nats-port', '0', '--data', data],
    { env },
  );
  const closed = once(serve, 'close');
  const stop = async () => {
    serve.kill();
    await closed;
    rmSync(data, { recursive: true, force: true });
  };
  const interrupt = () => stop().then(() => process.exit(130));
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  // Neither a closed pipe nor a crash may leave the mesh running.
  process.stdout.on('error', interrupt);
  process.once('exit', () => serve.kill());
  try {
    return await work(await addressesOf(serve, closed));
  } finally {
    await stop();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

function addressesOf(serve, closed) {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (text) => {
      output += text;
      const [url, natsUrl] = [/(?<=is ready at )\S+(?=\n)/, /nats:\/\/[\d.:]+/].map(
        (pattern) => pattern.exec(output)?.[0],
      );
      if (url && natsUrl) resolve({ url, natsUrl });
    };
    for (const stream of [serve.stdout, serve.stderr]) stream.on('data', read);
    closed.then(() => reject(new Error(`The mesh did not start:\n${output}`)));
  });
}
