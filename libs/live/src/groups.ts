/** The state of a `GROUP BY`, whose aggregates follow solutions that come and go. */
import {
  calculate,
  convertNumber,
  integerValue,
  isNumeric,
  termValue,
  valueTerm,
  type TermText,
  type Value,
} from '#rdf';
import { reduceColumn, UNDEF } from '#rete';
import {
  compareTerms,
  isNamedVariable,
  possibleVariables,
  type Aggregate,
  type AlgebraOf,
  type Memory,
  type Variable,
} from '#sparql';
import { bytesOf, keyOf, rowOf, type Bag, type RowKey } from './bag.js';
import { forEach } from './pacer.js';

/**
 * One aggregate of one group. Counts, exact sums and extremes take constant time, until an extreme leaves.
 * The rest are reduced afresh from the values, so a sum of doubles can't drift.
 */
class Tally {
  private readonly values = new Map<TermText, number>();
  private size = 0;
  private errors = 0;
  /** Of the integers and decimals. Nothing once it has overflowed. */
  private sum: Value | undefined = integerValue(0);
  private decimals = 0;
  private inexact = 0;
  /** Nothing while it is unknown. */
  private best: TermText | undefined;

  constructor(
    private readonly aggregate: Aggregate,
    private readonly memory: Memory,
  ) {}

  add(term: TermText | undefined, count: number): void {
    const { name, distinct } = this.aggregate;
    if (term === undefined) {
      this.errors += count;
      return;
    }
    const step = name === 'count' && !distinct ? count : this.keep(term, count);
    this.size += step;
    if (name === 'sum' || name === 'avg') this.addToSum(termValue(term), step);
    else if (this.best !== undefined && count > 0) this.best = this.better(this.best, term);
    else if (term === this.best && !this.values.has(term)) this.best = undefined;
  }

  result(): TermText | undefined {
    const { name } = this.aggregate;
    if (name === 'count') return valueTerm(integerValue(this.size));
    if (this.errors > 0 && name !== 'sample') return undefined;
    if (name === 'min' || name === 'max' || name === 'sample') {
      if (this.size > 0)
        this.best ??= [...this.values.keys()].reduce((best, term) => this.better(best, term));
      return this.best;
    }
    if (name === 'group_concat' || this.inexact > 0 || !this.sum || !isNumeric(this.sum))
      return this.reduce();
    const sum = convertNumber(this.sum, this.decimals > 0 ? 'decimal' : 'integer');
    const value = name === 'avg' && sum && this.size > 0 ? calculate('/', sum, integerValue(this.size)) : sum;
    return value && valueTerm(value);
  }

  /** Returns by how much the number of values that count has changed. */
  private keep(term: TermText, count: number): number {
    const before = this.values.get(term) ?? 0;
    const after = before + count;
    if (after === 0) this.values.delete(term);
    else this.values.set(term, after);
    const presence = Math.sign(after) - Math.sign(before);
    this.memory.take(presence * bytesOf(term));
    return this.aggregate.distinct ? presence : count;
  }

  private addToSum(value: Value | undefined, step: number): void {
    if (value?.kind !== 'integer' && value?.kind !== 'decimal') {
      this.inexact += step;
      return;
    }
    if (value.kind === 'decimal') this.decimals += step;
    const amount = calculate('*', value, integerValue(step));
    this.sum = this.sum && amount && calculate('+', this.sum, amount);
  }

  private better(best: TermText, term: TermText): TermText {
    return compareTerms(term, best) * (this.aggregate.name === 'max' ? -1 : 1) < 0 ? term : best;
  }

  private reduce(): TermText | undefined {
    const column = [...this.values].flatMap(([term, count]) =>
      new Array<TermText>(this.aggregate.distinct ? 1 : count).fill(term),
    );
    const result = reduceColumn(this.aggregate, column);
    return result === UNDEF ? undefined : result;
  }
}

interface Group {
  readonly tallies: readonly Tally[];
  size: number;
  /** Its row in the table. */
  row?: RowKey;
}

/** What an aggregate reads. Its expression must be a variable, or absent for `COUNT(*)`. */
function argumentsOf({ expression, distinct }: Aggregate, { input }: AlgebraOf<'group'>): Variable[] {
  if (expression) return expression.type === 'term' ? [expression.term] : [];
  return distinct ? [...possibleVariables(input)].filter(isNamedVariable) : [];
}

export class Groups {
  /** Those that it reads of each solution. */
  readonly variables: readonly Variable[];
  private readonly groups = new Map<RowKey, Group>();

  constructor(
    private readonly algebra: AlgebraOf<'group'>,
    private readonly memory: Memory,
  ) {
    const read = algebra.aggregates.flatMap((aggregate) => argumentsOf(aggregate, algebra));
    this.variables = [...new Set([...algebra.keys, ...read])];
  }

  /** Takes a change to the solutions, and adds the change to the groups' rows to `output`. */
  async absorb(change: Bag, output: Bag): Promise<void> {
    const { keys, aggregates } = this.algebra;
    const groupKeyOf = change.projection(keys);
    const readers = aggregates.map((aggregate) => change.projection(argumentsOf(aggregate, this.algebra)));
    const touched = new Map<RowKey, Group>();
    // Without keys there is one group, even of no solutions.
    if (keys.length === 0 && this.groups.size === 0) touched.set(keyOf([]), this.groupOf(keyOf([])));
    await forEach(change, ([key, count]) => {
      const groupKey = groupKeyOf(key);
      const group = this.groupOf(groupKey);
      touched.set(groupKey, group);
      group.size += count;
      group.tallies.forEach((tally, index) => {
        const value = readers[index](key);
        tally.add(aggregates[index].expression ? value || undefined : value, count);
      });
    });
    await forEach(touched, ([groupKey, group]) => {
      if (group.row !== undefined) output.add(group.row, -1);
      if (group.size === 0 && keys.length > 0) {
        this.groups.delete(groupKey);
        this.memory.give(this.groupBytes(groupKey));
        return;
      }
      group.row = keyOf([...rowOf(groupKey, keys.length), ...group.tallies.map((tally) => tally.result())]);
      output.add(group.row, 1);
    });
  }

  private groupOf(key: RowKey): Group {
    let group = this.groups.get(key);
    if (!group) {
      this.memory.take(this.groupBytes(key));
      const tallies = this.algebra.aggregates.map((aggregate) => new Tally(aggregate, this.memory));
      this.groups.set(key, (group = { tallies, size: 0 }));
    }
    return group;
  }

  private groupBytes(key: RowKey): number {
    return bytesOf(key) * (1 + 3 * this.algebra.aggregates.length);
  }
}
