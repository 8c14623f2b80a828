// The mesh as a cluster runs it: separate processes, and no supervisor.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findNatsServer } from '../../apps/cli/src/embedded/nats-binary.js';
import { acceptsConnections } from '../../apps/cli/src/serve/ports.js';
import { scratchFolder, spawnCommand } from './command.js';
import { call } from './dataset.js';
import { Network } from './network.js';
import { freePorts } from './ports.js';
import { seedPostgres } from './postgres-template.js';
import { waitFor } from './wait.js';

const PASSWORD = 's3cret/with:odd@characters';

/** A process that can be stopped in any way and started again, on the same port. */
export class Member {
  log = '';
  private child;
  private exited;

  constructor(
    readonly name: string,
    private readonly launch: () => import('node:child_process').ChildProcess,
    readonly isReady: () => Promise<boolean>,
    readonly url = '',
  ) {}

  get pid() {
    return this.child.pid;
  }

  spawn() {
    this.child = this.launch();
    this.child.stderr.on('data', (text) => (this.log += text));
    this.exited = once(this.child, 'exit');
    return this;
  }

  start() {
    return this.spawn().untilReady();
  }

  async untilReady() {
    await waitFor(this.isReady).catch((cause) => {
      throw new Error(`${this.name} did not get ready. Its log ends:\n${this.log.slice(-3000)}`, { cause });
    });
    return this;
  }

  signal(signal: NodeJS.Signals) {
    this.child.kill(signal);
  }

  /** Resolves with the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGKILL') {
    this.signal(signal);
    return (await this.exited)[0];
  }
}

function selfSignedCertificate(folder: string) {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost';
  const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  execFileSync('openssl', [...request.split(' '), ...names, '-keyout', key, '-out', cert], { stdio: 'pipe' });
  return { cert, key };
}

/**
 * Starts NATS, and gives a way to add services.
 * @param secure Whether NATS demands TLS and a password.
 * @param users More entries for NATS's list of users, when secure.
 * @param jetstream More of NATS's JetStream configuration.
 * @param config More of NATS's configuration.
 * @param proxied Whether every route, and every service's connection to NATS, goes through `network`.
 * @param gossip Whether proxied servers tell clients of each other. All services share the links that they
 *   learn of in that way, so `cutService`, `serverOf` and the traps don't reach those.
 */
export async function deploy({
  nodes = 1,
  secure = false,
  database = false,
  users = '',
  jetstream = '',
  config = '',
  proxied = false,
  gossip = false,
  env = {},
  folder = scratchFolder(),
} = {}) {
  const binary = await findNatsServer(() => undefined);
  const ports = await freePorts(nodes * 2 + 1);
  const databasePort = ports.pop();
  const [clientPorts, routePorts] = [ports.slice(0, nodes), ports.slice(nodes)];
  const tls = secure ? selfSignedCertificate(folder) : undefined;

  const network = proxied ? new Network() : undefined;

  async function clusterLines(index: number) {
    const name = `nats-${index}`;
    const reach = (port, other) =>
      network && other !== index ? network.addRoute(name, `nats-${other}`, port) : port;
    const routes = (await Promise.all(routePorts.map(reach))).map((port) => `"nats://127.0.0.1:${port}"`);
    const cluster = `name: test, listen: "127.0.0.1:${routePorts[index]}", routes: [${routes}]`;
    if (!network) return [`cluster { ${cluster} }`];
    // Servers also dial the routes that they hear of, which would pass the proxies by.
    const hidden = `advertise: "127.0.0.1:${await network.addDeadEnd()}", no_advertise: ${!gossip}`;
    const advertised = await network.addClientLink('gossip', name, clientPorts[index], tls);
    return [`cluster { ${cluster}, ${hidden} }`, `client_advertise: "127.0.0.1:${advertised}"`];
  }
  const clusters = await Promise.all(clientPorts.map((_, index) => (nodes > 1 ? clusterLines(index) : [])));

  const nats = clientPorts.map((port, index) => {
    const file = join(folder, `nats-${index}.conf`);
    const lines = [
      `server_name: n${index}, listen: "127.0.0.1:${port}"`,
      `jetstream { store_dir: "${join(folder, `nats-${index}`)}", sync_interval: always, ${jetstream} }`,
      ...clusters[index],
      config,
      tls && `tls { cert_file: "${tls.cert}", key_file: "${tls.key}" }`,
      secure && `authorization { users: [{ user: corollary, password: "${PASSWORD}" }, ${users}] }`,
    ];
    writeFileSync(file, `${lines.filter(Boolean).join('\n')}\n`);
    return new Member(
      `nats-${index}`,
      () => spawn(binary, ['--config', file]),
      () => acceptsConnections(port),
    );
  });
  const members = await Promise.all(nats.map((node) => node.start()));

  if (database) {
    await seedPostgres(join(folder, 'postgres'));
    const script = fileURLToPath(
      new URL('../../apps/cli/dist/embedded/postgres-process.js', import.meta.url),
    );
    const launch = () => spawn(process.execPath, [script, join(folder, 'postgres'), String(databasePort)]);
    members.push(new Member('postgres', launch, () => acceptsConnections(databasePort)).spawn());
  }

  const login = secure ? `corollary:${encodeURIComponent(PASSWORD)}@` : '';
  async function natsUrl(service: string, server: Member) {
    const direct = clientPorts[nats.indexOf(server)];
    const port = network ? await network.addClientLink(service, server.name, direct, tls) : direct;
    return `${secure ? 'tls' : 'nats'}://${login}127.0.0.1:${port}`;
  }
  const shared = {
    COROLLARY_NATS_REPLICAS: String(nodes),
    COROLLARY_NATS_CA: tls?.cert ?? '',
    COROLLARY_DATABASE: database ? `postgresql://postgres@127.0.0.1:${databasePort}/postgres` : '',
    ...env,
  };

  /** Resolves once the process is launched; `start` also waits until it is ready. It is told of `servers` only. */
  async function launch(service: string, ownEnv = {}, servers = nats) {
    const [port] = await freePorts(1);
    const url = `http://127.0.0.1:${port}`;
    const name = `${service}-${port}`;
    const natsUrls = await Promise.all(servers.map((server) => natsUrl(name, server)));
    const options = { env: { COROLLARY_NATS: natsUrls.join(), ...shared, ...ownEnv } };
    const isReady = async () => (await call(`${url}/$/health/ready`)).status === 200;
    const member = new Member(
      name,
      () => spawnCommand(['run', service, '--port', String(port)], options).child,
      isReady,
      url,
    );
    members.push(member.spawn());
    return member;
  }

  async function start(service: string, ownEnv = {}, servers = nats) {
    return (await launch(service, ownEnv, servers)).untilReady();
  }

  return {
    nats,
    members,
    folder,
    network,
    databaseUrl: shared.COROLLARY_DATABASE,
    launch,
    start,
    /** For `plainClient`. These pass no proxy. */
    natsServers: clientPorts.map((port) => `127.0.0.1:${port}`),
    natsOptions: {
      maxReconnectAttempts: -1,
      reconnectTimeWait: 200,
      pingInterval: 1500,
      ...(tls && { tls: { caFile: tls.cert }, user: 'corollary', pass: PASSWORD }),
    },
    /** A reasoner, a query replica and an ingest in front of it. */
    async startServices(ownEnv = {}, servers = nats) {
      const [reasoner, query] = [
        await launch('reasoner', ownEnv, servers),
        await launch('query', ownEnv, servers),
      ];
      const ingest = await start('ingest', { ...ownEnv, COROLLARY_QUERY_URL: query.url }, servers);
      await Promise.all([reasoner.untilReady(), query.untilReady()]);
      return { reasoner, query, ingest };
    },
    /** Kills every process, and starts them all again. */
    async restart(between: () => unknown = () => undefined) {
      await Promise.all(members.map((member) => member.stop()));
      await between();
      await Promise.all(members.map((member) => member.start()));
    },
    async destroy() {
      await Promise.all(members.map((member) => member.stop()));
      network?.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
