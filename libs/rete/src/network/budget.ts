import { CorollaryError } from '#rdf';

/** What one transaction may spend on reasoning. */
export interface BudgetLimits {
  /** `proportional` is two million, and four more for each triple that the store holds when reasoning begins. */
  readonly maxDerived?: number | 'proportional';
  readonly maxMilliseconds?: number;
}

export const NO_LIMITS: BudgetLimits = {};

const BASE_ALLOWANCE = 2_000_000;
const ALLOWANCE_PER_TRIPLE = 4;
const STEPS_BETWEEN_CLOCK_READS = 4096;
/** A computed term costs as much as one fact for each this many characters, so growing text is stopped too. */
const CHARACTERS_PER_FACT = 128;

export class Budget {
  private limits = NO_LIMITS;
  private maxDerived = Infinity;
  private derived = 0;
  private deadline = Infinity;
  private stepsLeft = STEPS_BETWEEN_CLOCK_READS;

  /** @param blame Names the rules that have been busiest. */
  constructor(private readonly blame: () => string) {}

  reset(limits: BudgetLimits): void {
    this.limits = limits;
    this.maxDerived = typeof limits.maxDerived === 'number' ? limits.maxDerived : Infinity;
    this.derived = 0;
    this.deadline =
      limits.maxMilliseconds === undefined ? Infinity : performance.now() + limits.maxMilliseconds;
  }

  /** Called before each round of reasoning, once the caller has added its triples. */
  allowFor(storedTriples: number): void {
    if (this.limits.maxDerived !== 'proportional') return;
    this.maxDerived = BASE_ALLOWANCE + ALLOWANCE_PER_TRIPLE * Math.max(0, storedTriples - this.derived);
  }

  step(): void {
    if (--this.stepsLeft < 0) this.checkClock();
  }

  chargeFact(): void {
    if (++this.derived > this.maxDerived) this.refuse(`derived more than ${this.maxDerived} facts`);
    this.step();
  }

  chargeText(length: number, isNew: boolean): void {
    if (isNew) this.derived += Math.floor(length / CHARACTERS_PER_FACT);
    this.stepsLeft -= length >> 4;
    if (this.derived > this.maxDerived)
      this.refuse(`computed more text than ${this.maxDerived} facts may hold`);
  }

  refuse(excess: string): never {
    throw new CorollaryError(
      'refused',
      'budget-exceeded',
      `Reasoning ${excess}, so the change was not applied. ${this.blame()} ` +
        'If a rule builds on its own results without end, give it a bound; otherwise split the change or raise the budget.',
    );
  }

  private checkClock(): void {
    this.stepsLeft = STEPS_BETWEEN_CLOCK_READS;
    if (performance.now() > this.deadline)
      this.refuse(`took more than ${this.limits.maxMilliseconds ?? 0} ms`);
  }
}
