/**
 * Work is written as generators, so that it can stop anywhere without paying for a promise on each row.
 * A generator yields a `Pause` to hand the thread back; whoever drives it awaits that, and then resumes it.
 */
export type Pause = Promise<unknown>;
export type Task<Result = void> = Generator<Pause, Result, void>;

/** Yields nothing for each solution, which is then in the execution's row. */
export type Solutions = Generator<Pause | undefined, void, void>;

/**
 * Gives the solutions that agree with what the row already holds, merged into it, and leaves the row as it
 * found it. Whoever abandons a run restores the row. An operator has one run at a time.
 */
export type Operator = () => Solutions;

/** Awaits a promise within a task, so that a failure is thrown where it can be caught. */
export function* awaited<Result>(promise: Promise<Result>): Task<Result> {
  const outcomes: PromiseSettledResult<Result>[] = [];
  yield Promise.allSettled([promise]).then((settled) => outcomes.push(...settled));
  const [outcome] = outcomes;
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

/** Calls `visit` for each solution. */
export function* drain(solutions: Solutions, visit: () => void): Task {
  for (const pause of solutions) {
    if (pause) yield pause;
    else visit();
  }
}

/**
 * Expressions are plain functions. One that has to pause throws this instead. Its work leaves the answer where
 * the next evaluation finds it, until it is told to forget.
 */
export class Suspension extends Error {
  constructor(
    private readonly work: Task,
    private readonly forget: () => void,
  ) {
    super('An expression has to pause.');
  }

  *resume<Result>(evaluate: () => Result): Task<Result> {
    try {
      yield* this.work;
      const result = attempt(evaluate);
      return result instanceof Suspension ? yield* result.resume(evaluate) : result;
    } finally {
      this.forget();
    }
  }
}

export function attempt<Result>(evaluate: () => Result): Result | Suspension {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof Suspension) return error;
    throw error;
  }
}
