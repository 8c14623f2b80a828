/** The state of a `GROUP BY`, whose aggregates follow solutions that come and go. */
import {
  isNamedVariable,
  possibleVariables,
  Tally,
  type Aggregate,
  type AlgebraOf,
  type Memory,
  type Variable,
} from '#sparql';
import { bytesOf, keyOf, rowOf, type Bag, type RowKey } from './bag.js';
import { forEach } from './pacer.js';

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
        this.memory.take(tally.add(aggregates[index].expression ? value || undefined : value, count));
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
      const tallies = this.algebra.aggregates.map((aggregate) => new Tally(aggregate));
      this.groups.set(key, (group = { tallies, size: 0 }));
    }
    return group;
  }

  private groupBytes(key: RowKey): number {
    return bytesOf(key) * (1 + 3 * this.algebra.aggregates.length);
  }
}
