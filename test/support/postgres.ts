import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './command.js';
import { freePorts } from './ports.js';
import { projectRoot } from './shared-data.js';

/** The embedded Postgres on its own, with no supervisor. */
export class EmbeddedPostgres {
  readonly folder = scratchFolder();
  readonly url: string;
  process!: ChildProcess;

  private constructor(readonly port: number) {
    this.url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  }

  static async prepare() {
    const [port] = await freePorts(1);
    return new EmbeddedPostgres(port);
  }

  launch() {
    const entry = join(projectRoot, 'apps/cli/dist/embedded/postgres-process.js');
    this.process = spawn(process.execPath, [entry, this.folder, String(this.port)], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
  }

  async start() {
    this.launch();
    const [said] = await Promise.race([once(this.process.stdout!, 'data'), once(this.process, 'exit')]);
    if (String(said) !== 'ready\n') throw new Error(`Postgres did not start: ${said}`);
  }

  /** Resolves with the exit code. */
  async stop(signal: NodeJS.Signals) {
    if (this.process.kill(signal)) await once(this.process, 'exit');
    return this.process.exitCode;
  }

  async destroy() {
    await this.stop('SIGKILL');
    rmSync(this.folder, { recursive: true, force: true });
  }
}
