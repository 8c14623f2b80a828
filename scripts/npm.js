import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Runs npm in the checkout, with all of its output on stderr. A failure ends this process too. */
export function npm(...parameters) {
  const { status } = spawnSync('npm', parameters, {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}
