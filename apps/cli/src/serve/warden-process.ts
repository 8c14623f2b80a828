/**
 * Holds the data folder's lock, and ends the mesh's processes when the supervisor is gone, however it went.
 *
 * The lock is a listening socket, which the system frees with this process: it can't go stale, and it lasts
 * until the last process that writes to the folder has ended. The working directory is the data folder, which
 * keeps the socket's path short.
 */
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';

/** What the warden tells the supervisor, once. */
export type LockReport = { isLocked: true } | { isLocked: false; reason: string };

const FOLDER_HASH = createHash('sha256').update(process.cwd()).digest('hex');
const LOCK = { win32: `\\\\.\\pipe\\corollary-${FOLDER_HASH}` }[process.platform as string] ?? 'serve.lock';
const RELEASING = 'releasing';
const POLL_MS = 25;
const STOP_GRACE_MS = 1000;

let pids: readonly number[] = [];
const supervisor = process.ppid;
const lock = createServer((socket) =>
  socket.on('error', () => undefined).end(process.connected ? String(supervisor) : RELEASING),
);

async function acquire(): Promise<LockReport> {
  for (;;) {
    const failure = await new Promise<NodeJS.ErrnoException | undefined>((resolve) => {
      lock
        .removeAllListeners('error')
        .once('error', resolve)
        .listen(LOCK, () => resolve(undefined));
    });
    if (!failure) return { isLocked: true };
    if (failure.code !== 'EADDRINUSE')
      return { isLocked: false, reason: `can't be locked (${failure.message}). Make it writable` };
    const holder = await text(connect(LOCK)).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') rmSync(LOCK, { force: true });
      return RELEASING;
    });
    if (/^\d+$/.test(holder))
      return { isLocked: false, reason: `is in use by another Corollary (process ${holder}). Stop that one` };
    await delay(POLL_MS);
  }
}

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

async function endAll(): Promise<never> {
  for (const name of ['SIGTERM', 'SIGKILL'] as const) {
    const deadline = performance.now() + STOP_GRACE_MS;
    pids = pids.filter((pid) => signal(pid, name));
    while (pids.length > 0 && performance.now() < deadline) {
      await delay(POLL_MS);
      pids = pids.filter((pid) => signal(pid, 0));
    }
  }
  if (lock.listening) rmSync('processes.json', { force: true });
  lock.close();
  process.exit(0);
}

process.on('message', (current: number[]) => (pids = current));
process.once('disconnect', () => void endAll());
if (process.connected) process.send?.(await acquire(), () => undefined);
