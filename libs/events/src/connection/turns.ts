/** Runs jobs one at a time, in the order in which they come. A job that fails does not stop the next. */
export class Turns {
  /** Resolves when the jobs given so far have ended. */
  last: Promise<unknown> = Promise.resolve();

  take<Result>(job: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(job);
    this.last = result.catch(() => undefined);
    return result;
  }
}
