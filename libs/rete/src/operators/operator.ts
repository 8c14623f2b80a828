import { IntList, NO_ROW, NO_TERM, TripleScan, type Row, type TermId } from '#rdf';
import type { Network } from '../network/network.js';
import { isGuard, type OperatorSpec } from '../program.js';

const GUARD_LEVEL = -1;
/** Far fewer than a Map can hold. An output that keeps returning is counted again. */
const MAX_COUNTED_OUTPUTS = 2 ** 22;

/**
 * Turns the facts of one internal relation into given facts of another, in a way that is not monotonic.
 * It notes the keys whose input changed, and works them out again when its level's turn comes. All of its
 * state is in facts, so a rollback needs nothing from it.
 */
export abstract class Operator<Spec extends OperatorSpec = OperatorSpec> {
  readonly input: TermId;
  readonly output: TermId;
  /** A guard only keeps other rules from running away. It goes before all others, and closes no cycle. */
  readonly isGuard: boolean;
  /** Above the level of every operator that its input depends on. */
  level = GUARD_LEVEL;
  /** The keys whose input has changed. */
  readonly pending = new IntList();
  protected readonly scan: TripleScan;
  /** How often each output has been given since `forgetFlips`. */
  private readonly flips = new Map<Row, number>();
  mostFlips = 0;

  constructor(
    readonly spec: Spec,
    readonly ruleName: string,
    protected readonly network: Network,
  ) {
    this.isGuard = isGuard(spec.output);
    this.input = network.constant(spec.input);
    this.output = network.constant(spec.output);
    this.scan = new TripleScan(network.triples);
  }

  /** The relations whose changes it is told of. */
  get sources(): readonly TermId[] {
    return [this.input];
  }

  abstract notice(relation: TermId, subject: TermId, object: TermId, isLinked: boolean): void;

  /** Works out the pending keys. The facts must be at their fixpoint. */
  abstract flush(countsFlips: boolean): void;

  withdrawAll(): void {
    const { scan } = this;
    for (let row = scan.first(NO_TERM, this.output, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
      this.network.setGiven(row, false);
    }
  }

  forgetFlips(): void {
    this.flips.clear();
    this.mostFlips = 0;
  }

  dispose(): void {
    for (const term of [...this.sources, this.output]) this.network.dictionary.release(term);
  }

  protected give(subject: TermId, object: TermId, countsFlips: boolean): void {
    const { network } = this;
    const row = network.triples.ensure(subject, this.output, object);
    if (!network.setGiven(row, true) || !countsFlips) return;
    if (this.flips.size === MAX_COUNTED_OUTPUTS) this.flips.clear();
    const flips = (this.flips.get(row) ?? 0) + 1;
    this.flips.set(row, flips);
    this.mostFlips = Math.max(this.mostFlips, flips);
  }
}
