import { spawn, type ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import type { ServiceLogger } from '#platform/config';
import { CorollaryError } from '#rdf';

export interface ChildSpec {
  readonly name: string;
  readonly command: string;
  readonly parameters: readonly string[];
  readonly folder?: string;
  readonly environment?: NodeJS.ProcessEnv;
  /** @param hasSpoken Whether the process has written to its stdout. */
  isReady(hasSpoken: boolean): Promise<boolean> | boolean;
  /** For a program that logs in a form of its own: which of its lines become warnings of ours. */
  isWorthLogging?(line: string): boolean;
  /** For a program that can get stuck: asked after each line that it logs, and every second. */
  needsRestart?(line?: string): boolean;
}

const POLL_MS = 50;
const CHECK_MS = 1000;
const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 5000;
const STOP_GRACE_MS = 20_000;

/** One process of the mesh. Once it has been ready, it is restarted whenever it dies. */
export class Child {
  private process: ChildProcess | undefined;
  private exited: Promise<void> = Promise.resolve();
  private state: 'starting' | 'running' | 'stopping' = 'starting';
  private hasSpoken = false;
  private backoff = FIRST_BACKOFF_MS;

  /** @param onChange Called when `pid` changes. */
  constructor(
    readonly spec: ChildSpec,
    private readonly logger: ServiceLogger,
    private readonly onChange: () => void,
  ) {}

  get pid(): number | undefined {
    return this.process?.pid;
  }

  async start(): Promise<void> {
    this.spawn();
    while (this.process && !(await this.spec.isReady(this.hasSpoken))) await delay(POLL_MS);
    if (!this.process) {
      throw new CorollaryError(
        'unavailable',
        'start-failed',
        `The ${this.spec.name} process ended while starting. The lines above say why.`,
      );
    }
    if (this.state === 'starting') this.state = 'running';
  }

  async stop(): Promise<void> {
    this.state = 'stopping';
    this.process?.kill('SIGTERM');
    const timer = setTimeout(() => this.process?.kill('SIGKILL'), STOP_GRACE_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private spawn(): void {
    const { spec, logger } = this;
    const startedAt = performance.now();
    // In a group of its own, so that Ctrl-C reaches only the supervisor, which stops things in order.
    const child = spawn(spec.command, spec.parameters, {
      cwd: spec.folder,
      env: spec.environment,
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'pipe', spec.isWorthLogging ? 'pipe' : 'inherit'],
    });
    child.stdout?.on('data', () => (this.hasSpoken = true));
    const check = (line?: string): void => {
      if (spec.needsRestart?.(line)) child.kill('SIGTERM');
    };
    const checks = setInterval(check, CHECK_MS);
    if (child.stderr) {
      createInterface(child.stderr).on('line', (line) => {
        if (spec.isWorthLogging?.(line)) logger.warn(`${spec.name}: ${line}`);
        check(line);
      });
    }
    child.on('error', (error) => logger.error(`${spec.name}: ${error.message}`));
    this.process = child;
    this.exited = new Promise((resolve) => {
      child.once('close', (code, signal) => {
        clearInterval(checks);
        this.process = undefined;
        this.onChange();
        resolve();
        if (this.state === 'running')
          this.restart(signal ?? `exit code ${code ?? 'unknown'}`, performance.now() - startedAt);
      });
    });
    this.onChange();
  }

  private restart(cause: string, lifetimeMs: number): void {
    this.backoff =
      lifetimeMs > MAX_BACKOFF_MS ? FIRST_BACKOFF_MS : Math.min(this.backoff * 2, MAX_BACKOFF_MS);
    this.logger.warn(`The ${this.spec.name} process ended (${cause}). Restarting it.`);
    setTimeout(() => {
      if (this.state === 'running') this.spawn();
    }, this.backoff);
  }
}
