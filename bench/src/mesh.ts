/** The servers that the mesh's rows measure, each in a process of its own on loopback. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { findNatsServer } from '../../apps/cli/dist/embedded/nats-binary.js';
import { acceptsConnections, PortReservations } from '../../apps/cli/dist/serve/ports.js';
import { projectRoot } from './data.js';
import type { Recorder } from './measurement.js';

const START_PATIENCE_MS = 120_000;
const agent = new Agent({ keepAlive: true, maxFreeSockets: Infinity });

/** A GET, or else a POST of the body. It costs the client a fraction of what `fetch` does. Throws on a failure. */
export async function send(
  url: string,
  type?: string,
  body?: string | Buffer,
  method = 'POST',
): Promise<string> {
  const options = { agent, ...(type && { method, headers: { 'content-type': type, accept: '*/*' } }) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, options, resolve).on('error', reject).end(body);
  });
  const answer = await text(response);
  if ((response.statusCode ?? 500) >= 300) throw new Error(`${url} gave ${response.statusCode}: ${answer}`);
  return answer;
}

async function freePort(): Promise<number> {
  const reservations = new PortReservations();
  const port = await reservations.reserve();
  await reservations.release();
  return port;
}

export class Servers {
  private readonly folder = mkdtempSync(join(tmpdir(), 'corollary-bench-'));
  private readonly running: { child: ChildProcess; exited: Promise<unknown> }[] = [];
  private readonly launchers = new Map<string, () => Promise<void>>();
  private connection: NatsConnection | undefined;

  /** Whatever `work` starts is stopped when it ends. */
  static async during(work: (servers: Servers) => Promise<void>, recorder?: Recorder): Promise<void> {
    const servers = new Servers();
    try {
      await work(servers);
      recorder?.notePeakOf(servers.running.map(({ child }) => child));
    } finally {
      await servers.stop();
    }
  }

  /** JetStream, syncing every write as it does under `corollary serve`. */
  async nats(): Promise<NatsConnection> {
    const [port, file] = [await freePort(), join(this.folder, 'nats.conf')];
    const storage = `store_dir: ${JSON.stringify(this.folder)}, sync_interval: always`;
    writeFileSync(file, `listen: "127.0.0.1:${port}"\njetstream { ${storage} }\n`);
    const binary = await findNatsServer(console.error);
    await this.start(binary, ['--config', file, '--log', join(this.folder, 'nats.log')], () =>
      acceptsConnections(port),
    );
    return (this.connection = await connect({ servers: `127.0.0.1:${port}`, noAsyncTraces: true }));
  }

  /** Gives the URLs of the services. */
  async mesh(): Promise<{ nats: NatsConnection; ingest: string; query: string; reasoner: string }> {
    const nats = await this.nats();
    const query = await this.service('query', nats);
    const reasoner = await this.service('reasoner', nats);
    return { nats, query, reasoner, ingest: await this.service('ingest', nats, '--query-url', query) };
  }

  /** Gives the URL of a server that answers at once. */
  async bareHttp(): Promise<string> {
    const port = await freePort();
    const script = `http.createServer((request, response) => request.resume().on('end', () => response.end('ok'))).listen(${port}, '127.0.0.1')`;
    await this.start(process.execPath, ['--eval', script], () => acceptsConnections(port));
    return `http://127.0.0.1:${port}`;
  }

  async end(url: string, signal: NodeJS.Signals): Promise<void> {
    const process = this.running.findLast(({ child }) => child.spawnargs.includes(new URL(url).port));
    process?.child.kill(signal);
    await process?.exited;
  }

  /** Kills a service, and starts it again on its port. */
  async restart(url: string): Promise<void> {
    await this.end(url, 'SIGKILL');
    await this.launchers.get(url)?.();
  }

  async service(name: string, nats: NatsConnection, ...flags: string[]): Promise<string> {
    const url = `http://127.0.0.1:${await freePort()}`;
    // A worker that is run with --cpu-prof profiles its services too.
    const profiling = process.execArgv.filter((flag) => flag.startsWith('--cpu-prof'));
    const command = [join(projectRoot, 'bin/corollary.js'), 'run', name, '--port', new URL(url).port];
    const settings = ['--nats', nats.getServer(), '--drain-delay', '0', '--log-level', 'warn', ...flags];
    const launch = (): Promise<void> =>
      this.start(process.execPath, [...profiling, ...command, ...settings], () =>
        send(`${url}/$/health/ready`).then(
          () => true,
          () => false,
        ),
      );
    this.launchers.set(url, launch);
    await launch();
    return url;
  }

  private async start(command: string, parameters: string[], isReady: () => Promise<boolean>): Promise<void> {
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('COROLLARY_')),
    );
    const child = spawn(command, parameters, { env, stdio: ['ignore', 'ignore', 'inherit'] });
    this.running.push({ child, exited: once(child, 'exit') });
    const deadline = performance.now() + START_PATIENCE_MS;
    while (!(await isReady())) {
      if (child.exitCode !== null || performance.now() > deadline)
        throw new Error(`${command} ${parameters.join(' ')} did not start.`);
      await delay(100);
    }
  }

  private async stop(): Promise<void> {
    agent.destroy();
    await this.connection?.close();
    for (const { child, exited } of this.running.toReversed()) {
      child.kill();
      await exited;
    }
    rmSync(this.folder, { recursive: true, force: true });
  }
}
