/**
 * Counts the different deductions of each rule in one version of the store, while later versions are committed.
 *
 * The network's matcher can't pause, and knows only the present, so this has a join of its own. It pauses only on
 * a row of its version, which the snapshot keeps, and it retains every term that no such row holds.
 */
import { NO_ROW, NO_TERM, TripleFlag, TripleScan, type QuadStore, type Row, type TermId } from '#rdf';
import type { JoinNode, Production, SlottedCall } from '../network/join-node.js';
import { RELATION_KIND, type CallContext } from '../program.js';

const { Asserted, Inferred, Held } = TripleFlag;
const ROWS_BETWEEN_PAUSES = 1024;

/** @param rules The productions of each rule. */
export function* countDeductions(
  store: QuadStore,
  rules: readonly (readonly Production[])[],
): Generator<void, number[]> {
  const { dictionary, triples, flags } = store;
  const fired = rules.map((productions) =>
    productions.filter(({ firings, implication }) => firings > 0 || implication.guards),
  );
  const constants = fired.flat().flatMap(({ node }) => node.template.filter((term) => term !== NO_TERM));
  const snapshot = store.snapshot();
  for (const term of constants) dictionary.retain(term);
  try {
    const flagsOf = (row: Row): number => flags.at(row, snapshot.version);
    const join = new PausingJoin(store, flagsOf);
    /** For each row, one more than the index of the last rule that gave it. */
    const countedFor = new Int32Array(triples.rows.limit);
    const counts = rules.map(() => 0);
    for (const [rule, productions] of fired.entries()) {
      for (const production of productions) {
        const { heads } = production;
        yield* join.matches(production, (terms) => {
          for (let at = 0; at < heads.length; at += 3) {
            const row = triples.find(terms[heads[at]], terms[heads[at + 1]], terms[heads[at + 2]]);
            if ((flagsOf(row) & Inferred) === 0 || countedFor[row] > rule) continue;
            countedFor[row] = rule + 1;
            counts[rule]++;
          }
        });
      }
    }
    return counts;
  } finally {
    for (const term of constants) dictionary.release(term);
    snapshot.release();
  }
}

class PausingJoin {
  private readonly context: CallContext;
  private readonly scans: TripleScan[] = [];
  private rowsLeft = ROWS_BETWEEN_PAUSES;
  private node!: JoinNode;
  private terms: TermId[] = [];
  /** The patterns in the order of joining; those from the current depth on are still open. */
  private order: number[] = [];
  private accept!: (terms: readonly TermId[]) => void;

  constructor(
    private readonly store: QuadStore,
    private readonly flagsOf: (row: Row) => number,
  ) {
    const { dictionary } = store;
    this.context = { dictionary, make: (term) => dictionary.intern(term) };
  }

  /** The rule as it is written: the node's last patterns and calls may be guards. */
  *matches(
    { node, implication }: Production,
    accept: (terms: readonly TermId[]) => void,
  ): Generator<void, void> {
    [this.node, this.accept, this.terms] = [node, accept, [...node.template]];
    this.order = Array.from({ length: implication.patterns.length }, (_, pattern) => pattern);
    yield* this.extend(0, node.calls.slice(0, implication.calls.length)) ?? [];
  }

  /** Runs the first of the calls that is ready, or else joins a pattern. */
  private extend(depth: number, calls: readonly SlottedCall[]): Generator<void, void> | undefined {
    const { terms } = this;
    const ready = calls.find(({ call, slots }) => call.inputs.every((_, at) => terms[slots[at]] !== NO_TERM));
    if (ready) return this.run(ready, depth, calls.toSpliced(calls.indexOf(ready), 1));
    if (depth < this.order.length) return this.join(depth, calls);
    this.accept(terms);
    return undefined;
  }

  private *run(
    { call, slots }: SlottedCall,
    depth: number,
    others: readonly SlottedCall[],
  ): Generator<void, void> {
    const { terms } = this;
    const { dictionary } = this.store;
    const values = slots.map((slot) => terms[slot]);
    if (!call.evaluate(values, this.context)) return;
    const open = slots.filter((slot) => terms[slot] === NO_TERM);
    for (const term of values) dictionary.retain(term);
    try {
      if (slots.every((slot, at) => (terms[slot] ||= values[at]) === values[at]))
        yield* this.extend(depth, others) ?? [];
    } finally {
      for (const term of values) dictionary.release(term);
      for (const slot of open) terms[slot] = NO_TERM;
    }
  }

  private *join(depth: number, calls: readonly SlottedCall[]): Generator<void, void> {
    const { terms } = this;
    const { triples, dictionary } = this.store;
    const { patterns } = this.node;
    const at = this.chooseNarrowest(depth) * 3;
    const [subjectSlot, predicateSlot, objectSlot] = [patterns[at], patterns[at + 1], patterns[at + 2]];
    const [subject, predicate, object] = [terms[subjectSlot], terms[predicateSlot], terms[objectSlot]];
    const scan = (this.scans[depth] ??= new TripleScan(triples));
    for (let row = scan.first(subject, predicate, object); row !== NO_ROW; row = scan.next(row)) {
      if ((this.flagsOf(row) & (Asserted | Inferred | Held)) === 0) continue;
      if (--this.rowsLeft === 0) {
        this.rowsLeft = ROWS_BETWEEN_PAUSES;
        yield;
      }
      if (predicate === NO_TERM && dictionary.kind(triples.predicate(row)) === RELATION_KIND) continue;
      terms[subjectSlot] = triples.subject(row);
      terms[predicateSlot] = triples.predicate(row);
      terms[objectSlot] = triples.object(row);
      // A variable that the pattern repeats has just been overwritten, unless the row repeats its term.
      if (terms[subjectSlot] !== triples.subject(row) || terms[predicateSlot] !== triples.predicate(row))
        continue;
      const rest = this.extend(depth + 1, calls);
      if (rest) yield* rest;
    }
    terms[subjectSlot] = subject;
    terms[predicateSlot] = predicate;
    terms[objectSlot] = object;
  }

  private chooseNarrowest(depth: number): number {
    const { order, terms } = this;
    const { patterns } = this.node;
    let [best, fewest] = [depth, Infinity];
    for (let index = depth; depth + 1 < order.length && index < order.length && fewest > 1; index++) {
      const at = order[index] * 3;
      const size = this.store.triples.count(
        terms[patterns[at]],
        terms[patterns[at + 1]],
        terms[patterns[at + 2]],
      );
      if (size < fewest) [best, fewest] = [index, size];
    }
    [order[depth], order[best]] = [order[best], order[depth]];
    return order[depth];
  }
}
