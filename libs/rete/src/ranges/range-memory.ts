/**
 * The matches of a few patterns, filed by the values that a rule compares. Rules that file the same share one.
 *
 * True between any two steps: it holds just the matches among the linked facts, as their rows. A fact's matches are
 * added before its triggers run and taken out after them, so a search from it sees them both times.
 * A memory is only ever a shortcut. It is filled once scans have shown that it is worth having, and it is dropped if it
 * outgrows its facts, or if the transaction that filled it is rolled back.
 */
import { IntList, NO_TERM, type Row, type TermId, type TripleTable } from '#rdf';
import { JoinNode, numberVariables } from '../network/join-node.js';
import type { Matcher } from '../network/matcher.js';
import { triggerOf, type PartialMatch } from '../network/partial-matches.js';
import type { CallContext, Formula, Operand, Pattern } from '../program.js';
import { formulaKey, type Bindings } from './formulas.js';
import { IntervalTree, type Entry, type Place } from './interval-tree.js';
import { equalityHash, measure, storedInterval, TRAIT_BITS, type Interval } from './positions.js';
import type { Separation } from './separate.js';

/** What a memory holds, and by what. */
export interface Filing {
  readonly patterns: readonly Pattern[];
  /** Variables that a search knows, and formulas whose value it knows. */
  readonly keys: readonly Operand[];
  readonly valueKeys: readonly Formula[];
  /** A match is filed from the stored side of the first to that of the second. They may be the same. */
  readonly from: Separation;
  readonly to: Separation;
}

export interface MemoryHost {
  readonly triples: TripleTable;
  readonly context: CallContext;
  /** For no other use than filling memories. */
  readonly filler: Matcher;
}

/** Patterns that multiply each other's rows are left to scans. */
const [MAX_MATCHES_A_ROW, SPARE_MATCHES] = [4, 1024];

export function filingKey({ patterns, keys, valueKeys, from, to }: Filing): string {
  const numbers = numberVariables({ patterns, calls: [] });
  const show = (operand: Operand): string => String(numbers.get(operand) ?? operand);
  const side = (separation: Separation): unknown => [
    separation.matchesErrors,
    separation.stored.map(({ formula, factor, isOperand }) => [formulaKey(formula, show), factor, isOperand]),
  ];
  const values = valueKeys.map((formula) => formulaKey(formula, show));
  return JSON.stringify([patterns.flat().map(show), keys.map(show), values, side(from), side(to)]);
}

/** The key of the matches that agree with these bindings, but for their traits. */
export function keyOf(
  keys: readonly Operand[],
  values: readonly Formula[],
  bindings: Bindings,
  context: CallContext,
): number {
  let hash = 0;
  for (const key of keys) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + bindings(key);
  for (const value of values)
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + equalityHash(value, bindings, context);
  return hash << TRAIT_BITS;
}

export class RangeMemory {
  /** How many plans hold it. */
  users = 0;
  /** How many long scans it could have spared. */
  missed = 0;
  isTooLarge = false;
  readonly node: JoinNode;
  private tree: IntervalTree | undefined;
  private readonly triggers: PartialMatch[];
  private readonly bindings: Bindings;
  /** The traits that some match has had. */
  private readonly traits = new Set<number>();
  /** Whether the open transaction filled it. Otherwise its changes are in the journal. */
  private isNew = false;
  private readonly journal = { rows: new IntList(), places: [] as number[] };

  constructor(
    readonly key: string,
    private readonly filing: Filing,
    private readonly host: MemoryHost,
  ) {
    const body = { patterns: filing.patterns, calls: [] };
    const node = (this.node = new JoinNode(key, body, host.context.dictionary));
    this.triggers = filing.patterns.map((_, pattern) => triggerOf(node, pattern));
    this.bindings = (variable) => host.filler.registers[node.slotOf(variable)];
  }

  get isFilled(): boolean {
    return this.tree !== undefined;
  }

  get byteSize(): number {
    return this.tree?.byteSize ?? 0;
  }

  get predicates(): TermId[] {
    return [...new Set(this.triggers.map((_, pattern) => this.node.termAt(pattern, 1)))];
  }

  fill(): void {
    const { filler } = this.host;
    const tree = new IntervalTree(this.node.patternCount);
    const capacity = this.capacity();
    filler.open(this.node, {
      accept: () => {
        tree.add(this.place(), filler.premises);
        return tree.size <= capacity;
      },
    });
    this.isTooLarge = !filler.search();
    this.isNew = true;
    if (!this.isTooLarge) this.tree = tree;
  }

  /** Adds or takes out the matches that use the row. */
  update(row: Row, isLinked: boolean): void {
    const { tree, journal } = this;
    const { filler } = this.host;
    if (tree === undefined) return;
    for (const trigger of this.triggers) {
      filler.searchFrom(trigger, row, {
        accept: () => {
          const place = this.place();
          filler.premises[trigger.order[0]] = row;
          if (isLinked) tree.add(place, filler.premises);
          else tree.delete(place, filler.premises);
          if (this.isNew) return true;
          journal.places.push(Number(isLinked), place.key, place.low, place.high);
          for (let index = 0; index < tree.width; index++) journal.rows.push(filler.premises[index]);
          return true;
        },
      });
    }
    this.isTooLarge = isLinked && tree.size > SPARE_MATCHES && tree.size > this.capacity();
    if (this.isTooLarge) this.tree = undefined;
  }

  /** The matches of one key in some intervals, each as its rows. Nothing if there are more than `most`. */
  find(key: number, intervalsFor: (traits: number) => readonly Interval[], most: number): Row[] | undefined {
    const { tree } = this;
    if (tree === undefined) return undefined;
    const found: Entry[] = [];
    let searches = 0;
    for (const traits of this.traits) {
      for (const { low, high } of intervalsFor(traits)) {
        if (!tree.find({ key: key | traits, low, high }, found, most)) return undefined;
        searches++;
      }
    }
    const rows: Row[] = [];
    for (const entry of searches > 1 && found.length > 1 ? new Set(found) : found) {
      for (let index = 0; index < tree.width; index++) rows.push(tree.payload(entry, index));
    }
    return rows;
  }

  endTransaction(isCommitted: boolean): void {
    const { rows, places } = this.journal;
    if (!isCommitted && this.isNew) [this.tree, this.isTooLarge] = [undefined, false];
    const { tree } = this;
    while (!isCommitted && tree && places.length > 0) {
      const [wasAdded, key, low, high] = places.splice(-4);
      rows.length -= tree.width;
      const payload = rows.items.subarray(rows.length);
      if (wasAdded) tree.delete({ key, low, high }, payload);
      else tree.add({ key, low, high }, payload);
    }
    this.isNew = false;
    places.length = 0;
    rows.clear();
  }

  private capacity(): number {
    const { triples } = this.host;
    const rows = this.predicates.reduce((sum, each) => sum + triples.count(NO_TERM, each, NO_TERM), 0);
    return MAX_MATCHES_A_ROW * rows + SPARE_MATCHES;
  }

  /** Of the match in the filler's registers. */
  private place(): Place {
    const { bindings } = this;
    const { keys, valueKeys, from, to } = this.filing;
    const { context } = this.host;
    const first = measure(from.stored, bindings, context);
    const second = to === from ? first : measure(to.stored, bindings, context);
    const traits = first.traits | second.traits;
    this.traits.add(traits);
    return {
      key: keyOf(keys, valueKeys, bindings, context) | traits,
      low: storedInterval(first, from).low,
      high: storedInterval(second, to).high,
    };
  }
}
