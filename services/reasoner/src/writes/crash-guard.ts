import { problem, type Problem } from '#dataset';
import { entryKey, STORAGE_FULL } from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';

const MAX_ATTEMPTS = 3;

const CRASHES = problem(
  422,
  'write-crashes-reasoner',
  `The reasoner went down each of the ${MAX_ATTEMPTS} times that it retried this write, most likely out of memory. Send it in parts, or give the reasoner more memory.`,
);

interface Attempts {
  readonly writeSequence: number;
  readonly count: number;
  /** NATS refused the write's commit. A refusal says why, where that was not for lack of room. */
  readonly isTooLarge?: boolean;
  readonly refusal?: Problem;
}

/**
 * Keeps one write from taking a dataset down for ever. A new leader that finds a write waiting notes the attempt
 * before it starts on it, and works on it alone. If an innocent write was first in line, the next crash finds
 * the line shorter; so the count runs out only on the guilty one.
 */
export class CrashGuard {
  private readonly key: string;

  constructor(private readonly context: LeaderContext) {
    this.key = entryKey(context.dataset, 'attempts');
  }

  /** Notes an attempt, or gives the reason for making no more. */
  async admit(writeSequence: number): Promise<Problem | undefined> {
    const { entries } = this.context.catalog;
    const noted = (await entries.get<Attempts>(this.key))?.value;
    const earlier = noted?.writeSequence === writeSequence ? noted : undefined;
    if (earlier?.isTooLarge) return earlier.refusal ?? STORAGE_FULL;
    const count = earlier?.count ?? 0;
    if (count >= MAX_ATTEMPTS) return CRASHES;
    await entries.put(this.key, { writeSequence, count: count + 1 } satisfies Attempts);
    return undefined;
  }

  /** The write's commit did not fit into NATS. Its rejection is far smaller. */
  condemn(writeSequence: number, refusal: Problem): Promise<void> {
    const attempts: Attempts = { writeSequence, count: 0, isTooLarge: true, refusal };
    return this.context.catalog.entries.put(this.key, attempts);
  }

  /** The leader stopped for a reason that was not the write's. */
  acquit(): Promise<void> {
    return this.context.catalog.entries.erase(this.key);
  }
}
