import { setMaxListeners } from 'node:events';

/** Whether a service should get traffic, and the moment at which it begins to stop. */
export class Lifecycle {
  /** From the signal to stop onward. Requests are still served. */
  isDraining = false;
  private readonly stop = new AbortController();
  private readonly checks: (() => string | undefined)[] = [];

  constructor() {
    setMaxListeners(0, this.stop.signal);
  }

  /** Requests without an end of their own, such as event streams, end on this. */
  get stopping(): AbortSignal {
    return this.stop.signal;
  }

  /** Why the service is not ready; empty when it is. */
  get obstacles(): string[] {
    return this.isDraining ? ['The service is stopping.'] : this.checks.flatMap((check) => check() ?? []);
  }

  /** @param check Returns a sentence while the service is not ready. */
  requireForReadiness(check: () => string | undefined): void {
    this.checks.push(check);
  }

  beginDraining(): void {
    this.isDraining = true;
  }

  beginStopping(): void {
    this.stop.abort();
  }
}
