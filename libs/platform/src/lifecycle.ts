import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';

/** Whether a service should get traffic, and the moment at which it begins to stop. */
@Injectable()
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

  /** @param obstacle What the readiness probe says while `isMet` is false. */
  requireForReadiness(isMet: () => boolean, obstacle: string): void {
    this.checks.push(() => (isMet() ? undefined : obstacle));
  }

  beginStopping(): void {
    this.stop.abort();
  }
}
