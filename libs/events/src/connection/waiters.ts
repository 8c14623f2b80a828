/** Those who wait for a stream to reach a sequence. */
export class Waiters<Result> {
  /** Calling one ends its wait with the result, and takes it off this list. */
  readonly bySequence = new Map<number, Set<(result: Result | Promise<Result>) => void>>();

  /** Rejects with the signal's reason. */
  wait(sequence: number, signal: AbortSignal): Promise<Result> {
    signal.throwIfAborted();
    const waiters = this.bySequence.get(sequence) ?? new Set();
    this.bySequence.set(sequence, waiters);
    return new Promise((resolve) => {
      const abort = (): void => waiter(Promise.reject(signal.reason as Error));
      const waiter = (result: Result | Promise<Result>): void => {
        signal.removeEventListener('abort', abort);
        if (waiters.delete(waiter) && waiters.size === 0) this.bySequence.delete(sequence);
        resolve(result);
      };
      waiters.add(waiter);
      signal.addEventListener('abort', abort);
    });
  }

  settle(sequence: number, result: Result | Promise<Result>): void {
    for (const waiter of this.bySequence.get(sequence) ?? []) waiter(result);
  }

  settleUpTo(last: number, resultOf: (sequence: number) => Result | Promise<Result>): void {
    for (const sequence of this.bySequence.keys())
      if (sequence <= last) this.settle(sequence, resultOf(sequence));
  }

  failAll(error: Error): void {
    this.settleUpTo(Infinity, () => Promise.reject(error));
  }
}
