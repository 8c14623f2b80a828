/**
 * Notices that the NATS server of a connection answers pings, but can't do JetStream's work, as when it is cut off from
 * the rest of its cluster. The connection then moves to the next server, and on until one works.
 */
import type { Bus } from './bus.js';

const PROBE_EVERY_MS = 2000;
/** An election makes every server fail for some seconds, and moving does no harm then. */
const MOVE_AFTER_MS = 6000;
/** Longer than an election. */
const USELESS_AFTER_MS = 12_000;

export class ServerWatch {
  private workedAt = performance.now();
  private movedAt = performance.now();
  private failures = 0;
  private readonly timer: NodeJS.Timeout;

  /** @param stream One that every service needs. */
  constructor(
    private readonly bus: Bus,
    private readonly stream: string,
    private readonly onMove: (from: string) => void,
  ) {
    // On a timer, so that a probe that hangs does not hold up the next.
    this.timer = setInterval(() => void this.probe(), PROBE_EVERY_MS).unref();
  }

  /** Counts failures too, so that a process that was merely busy or paused is not taken to be cut off. */
  get isUseless(): boolean {
    return this.failures > 2 && performance.now() - this.workedAt > USELESS_AFTER_MS;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private async probe(): Promise<void> {
    const { bus } = this;
    const askedAt = performance.now();
    try {
      await bus.leaders.info(this.stream);
      [this.workedAt, this.failures] = [performance.now(), 0];
    } catch {
      if (askedAt < this.workedAt) return;
      this.failures++;
      const isOverdue = performance.now() - Math.max(this.workedAt, this.movedAt) > MOVE_AFTER_MS;
      const isClustered = bus.leaders.isReplicated(this.stream) || bus.connection.info?.cluster !== undefined;
      if (!bus.isConnected || !isClustered || !isOverdue || askedAt < this.movedAt || this.failures < 2)
        return;
      this.movedAt = performance.now();
      this.onMove(bus.connection.getServer());
      await bus.connection.reconnect().catch(() => undefined);
    }
  }
}
