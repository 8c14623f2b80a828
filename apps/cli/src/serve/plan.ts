import { hostname } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  localUrl,
  OPTION_NAMES,
  variableOf,
  type Config,
  type RawConfig,
  type ServiceName,
} from '#platform/config';
import { embeddedNats } from '../embedded/nats.js';
import type { ChildSpec } from './child.js';
import { PortReservations } from './ports.js';

const COMMAND = fileURLToPath(new URL('../../../../bin/corollary.js', import.meta.url));
const LOOPBACK = '127.0.0.1';

export interface Plan {
  readonly url: string;
  /** All start at once, since each waits for what it needs. They stop a tier at a time. */
  readonly tiers: readonly (readonly ChildSpec[])[];
}

/** Which processes make up the mesh, and on which ports. Only ingest listens beyond loopback. */
export async function planMesh(
  raw: RawConfig,
  config: Config,
  folder: string,
  log: (message: string) => void,
): Promise<Plan> {
  const ports = new PortReservations();
  try {
    const port = await ports.reserve(config.port, config.host);
    const shared: RawConfig = { ...raw, instance: config.instance ?? `${hostname()}:${folder}` };
    const servers: ChildSpec[] = [];
    if (config.nats === undefined) {
      const natsPort = await ports.reserve(config.natsPort, config.natsHost, '--nats-port');
      const natsUrl = localUrl(config.natsHost, natsPort).replace('http', 'nats');
      const login = config.natsToken === undefined ? '' : `${encodeURIComponent(config.natsToken)}@`;
      servers.push(await embeddedNats(folder, { ...config, natsPort }, log));
      Object.assign(shared, { nats: natsUrl.replace('//', `//${login}`), natsFolder: folder });
      log(`NATS listens at ${natsUrl}`);
    }
    if (config.database === undefined) {
      const databasePort = await ports.reserve();
      servers.push(embeddedPostgres(folder, databasePort));
      shared.database = `postgresql://postgres@${LOOPBACK}:${databasePort}/postgres`;
    }
    const [reasoner, query, ontology] = [await ports.reserve(), await ports.reserve(), await ports.reserve()];
    Object.assign(shared, { queryUrl: localUrl(LOOPBACK, query), ontologyUrl: localUrl(LOOPBACK, ontology) });
    const behind = Object.entries({ reasoner, query, ontology }).map(([name, own]) =>
      service(name as ServiceName, LOOPBACK, own, shared),
    );
    return {
      url: localUrl(config.host, port),
      tiers: [[service('ingest', config.host, port, shared)], behind, servers],
    };
  } finally {
    await ports.release();
  }
}

function embeddedPostgres(folder: string, port: number): ChildSpec {
  const script = fileURLToPath(new URL('../embedded/postgres-process.js', import.meta.url));
  const parameters = [script, join(folder, 'postgres'), String(port)];
  return { name: 'postgres', command: process.execPath, parameters, isReady: (hasSpoken) => hasSpoken };
}

/** Settings travel as variables, since anyone on the machine can read a command line. */
function service(name: ServiceName, host: string, port: number, shared: RawConfig): ChildSpec {
  const settings: RawConfig = { ...shared, host, port: String(port) };
  const variables = OPTION_NAMES.map((option) => [variableOf(option), settings[option]] as const);
  return {
    name,
    command: process.execPath,
    parameters: [COMMAND, 'run', name],
    environment: { ...process.env, ...Object.fromEntries(variables) },
    isReady: async (isListening) => {
      if (!isListening) return false;
      const response = await fetch(`${localUrl(host, port)}/$/health/ready`).catch(() => undefined);
      await response?.body?.cancel();
      return response?.ok === true;
    },
  };
}
