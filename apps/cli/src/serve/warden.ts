import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { CorollaryError } from '#rdf';
import type { LockReport } from './warden-process.js';

/** The supervisor's side of `warden-process.ts`. */
export class Warden {
  private process: ChildProcess | undefined;
  private pids: readonly number[] = [];
  private isDismissed = false;

  /** @param onLost Called if the warden dies and its successor can't have the lock. */
  constructor(
    private readonly folder: string,
    private readonly onLost: (error: unknown) => void,
  ) {}

  /** Resolves once the data folder is locked. */
  async start(): Promise<void> {
    const child = fork(new URL('warden-process.js', import.meta.url), {
      cwd: this.folder,
      detached: true,
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const report = await new Promise<LockReport>((resolve, reject) => {
      child.once('message', resolve).on('error', reject);
      child.once('exit', () => resolve({ isLocked: false, reason: "can't be locked. Try again" }));
    });
    if (!report.isLocked) {
      child.kill();
      throw new CorollaryError(
        'conflict',
        'data-folder-in-use',
        `The data folder ${this.folder} ${report.reason}, or choose another folder with --data.`,
      );
    }
    this.process = child;
    this.watch(this.pids);
    child.once('exit', () => {
      this.process = undefined;
      if (!this.isDismissed) this.start().catch(this.onLost);
    });
  }

  /** The processes to end if the supervisor goes. */
  watch(pids: readonly number[]): void {
    this.pids = pids;
    if (this.process?.connected) this.process.send(pids, () => undefined);
  }

  async dismiss(): Promise<void> {
    this.isDismissed = true;
    if (!this.process?.connected) return;
    this.process.disconnect();
    await once(this.process, 'exit');
  }
}
