import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freeBytes } from '#platform/config';
import type { ChildSpec } from '../serve/child.js';
import { acceptsConnections } from '../serve/ports.js';
import { findNatsServer } from './nats-binary.js';

/** It has no authentication, so it listens on loopback whatever the HTTP server does. */
export async function embeddedNats(
  dataFolder: string,
  port: number,
  minFreeBytes: number,
  log: (message: string) => void,
): Promise<ChildSpec> {
  // NATS syncs every two minutes by default, and a power cut would lose acknowledged writes.
  const configuration = `listen: "127.0.0.1:${port}"\njetstream { store_dir: "nats", sync_interval: always }\n`;
  await writeFile(join(dataFolder, 'nats.conf'), configuration);
  let hasRunOutOfSpace = false;
  return {
    name: 'nats',
    command: await findNatsServer(log),
    parameters: ['--config', 'nats.conf'],
    folder: dataFolder,
    isReady: () => acceptsConnections(port),
    isWorthLogging: (line) => !line.includes('[INF]'),
    // A stream that has met a full disk serves reads, but takes no write until the server starts again.
    needsRestart: (line) => {
      hasRunOutOfSpace ||= /no space left on device|out of (space|resources)/i.test(line ?? '');
      if (!hasRunOutOfSpace || freeBytes(dataFolder) < minFreeBytes) return false;
      hasRunOutOfSpace = false;
      return true;
    },
  };
}
