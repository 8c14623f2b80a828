import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freeBytes, type Config } from '#platform/config';
import type { ChildSpec } from '../serve/child.js';
import { acceptsConnections } from '../serve/ports.js';
import { findNatsServer } from './nats-binary.js';

export async function embeddedNats(
  dataFolder: string,
  config: Config,
  log: (message: string) => void,
): Promise<ChildSpec> {
  const { natsHost, natsPort, natsToken, minFreeDisk } = config;
  const domain = config.natsDomain === undefined ? '' : `, domain: ${JSON.stringify(config.natsDomain)}`;
  const lines = [
    `host: ${JSON.stringify(natsHost)}, port: ${natsPort}`,
    // NATS syncs every two minutes by default, and a power cut would lose acknowledged writes.
    `jetstream { store_dir: "nats", sync_interval: always${domain} }`,
    natsToken === undefined ? '' : `authorization { token: ${JSON.stringify(natsToken)} }`,
  ];
  await writeFile(join(dataFolder, 'nats.conf'), lines.join('\n'), { mode: 0o600 });
  let hasRunOutOfSpace = false;
  return {
    name: 'nats',
    command: await findNatsServer(log),
    parameters: ['--config', 'nats.conf'],
    folder: dataFolder,
    isReady: () => acceptsConnections(natsPort, natsHost),
    isWorthLogging: (line) => !line.includes('[INF]'),
    // A stream that has met a full disk serves reads, but takes no write until the server starts again.
    needsRestart: (line) => {
      hasRunOutOfSpace ||= /no space left on device|out of (space|resources)/i.test(line ?? '');
      if (!hasRunOutOfSpace || freeBytes(dataFolder) < minFreeDisk) return false;
      hasRunOutOfSpace = false;
      return true;
    },
  };
}
