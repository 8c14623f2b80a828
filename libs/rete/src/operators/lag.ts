/**
 * Lets facts with very many supports fall behind during a long run of rounds.
 *
 * Under a regime, `:Done a rdfs:Class` follows from every task that is done, and is joined with every one again. On a
 * deep chain its timeline changes in each round, which would cost the whole chain each time. So it catches up only
 * whenever the number of rounds has doubled, and before anything else reads the result. If catching up turns out to
 * change an earlier round, an operator depends on such a fact, and nothing lags for the rest of the change.
 */
import type { Network } from '../network/network.js';

/** So many rounds are exact, at the start and after each catching up. */
const EXACT_ROUNDS = 8;

export class Lag {
  private rounds = 0;
  private caughtUpAt = 0;
  private latest = 0;
  private isHarmless = true;

  constructor(private readonly network: Network) {}

  get isDue(): boolean {
    return this.rounds >= 2 * (this.caughtUpAt + EXACT_ROUNDS);
  }

  /** Comes before the keys of a round are put right. */
  enter(round: number): void {
    if (this.rounds === this.caughtUpAt && round < this.latest) this.isHarmless = false;
    this.latest = round;
    this.network.timed.mayLag = ++this.rounds > this.caughtUpAt + EXACT_ROUNDS && this.isHarmless;
  }

  /** Says whether the network has anything to do for that. */
  catchUp(): boolean {
    this.caughtUpAt = this.rounds;
    return this.network.endLag();
  }

  reset(): void {
    this.rounds = this.caughtUpAt = this.latest = 0;
    this.isHarmless = true;
  }
}
