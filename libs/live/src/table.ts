/**
 * The kept solutions of a projection, a `DISTINCT` or a `GROUP BY`.
 *
 * While a commit is worked through, `rows` is the table before it and `change` what the commit does to it, so
 * both versions can be read. `settle` then adds the one to the other.
 */
import { possibleVariables, type Algebra, type Memory, type Variable } from '#sparql';
import { Bag, bytesOf, keyOf, type RowKey } from './bag.js';
import { Groups } from './groups.js';
import { forEach } from './pacer.js';
import type { Seeds } from './seeds.js';
import type { Kept } from './shapes.js';

/** Under this key an index has the rows that leave one of its variables unbound, and so may agree with any seed. */
const PARTLY_UNBOUND = '\n';
const INDEX_ENTRY_BYTES = 2 * bytesOf('');

class Index {
  private readonly rows = new Map<RowKey, Set<RowKey>>();
  private readonly project: (key: RowKey) => RowKey;

  constructor(
    table: Bag,
    private readonly variables: readonly Variable[],
    private readonly memory: Memory,
  ) {
    this.project = table.projection(variables);
  }

  placeOf(key: RowKey): RowKey {
    const place = this.project(key);
    return this.variables.length > 0 && place.split('\t').includes('') ? PARTLY_UNBOUND : place;
  }

  at(place: RowKey): Iterable<RowKey> {
    return this.rows.get(place) ?? [];
  }

  set(key: RowKey, isPresent: boolean): void {
    const place = this.placeOf(key);
    const keys = this.rows.get(place) ?? new Set();
    const { size } = keys;
    if (isPresent) this.rows.set(place, keys.add(key));
    else if (keys.delete(key) && keys.size === 0) this.rows.delete(place);
    this.memory.take((keys.size - size) * INDEX_ENTRY_BYTES);
  }
}

export class Table {
  readonly rows: Bag;
  change: Bag;
  /** The operation that it follows, and the variables that it reads there. */
  readonly input: Algebra;
  readonly inputVariables: readonly Variable[];

  private readonly groups: Groups | undefined;
  /** For `DISTINCT`: how many duplicates each row stands for. */
  private readonly support: Bag | undefined;
  private readonly indexes = new Map<string, Index>();

  constructor(
    algebra: Kept,
    private readonly memory: Memory,
  ) {
    const variables = [...possibleVariables(algebra)];
    this.rows = new Bag(variables, memory);
    this.change = new Bag(variables, memory);
    this.groups = algebra.type === 'group' ? new Groups(algebra, memory) : undefined;
    this.support = algebra.type === 'distinct' ? new Bag(variables, memory) : undefined;
    const { input } = algebra;
    this.input = algebra.type === 'distinct' && input.type === 'project' ? input.input : input;
    this.inputVariables = this.groups?.variables ?? variables;
  }

  /** Works out `change` from the change to the input. */
  async absorb(inputChange: Bag, scratch: Memory): Promise<void> {
    const { groups, support } = this;
    const change = (this.change = new Bag(this.rows.variables, scratch));
    if (groups) return groups.absorb(inputChange, change);
    const project = inputChange.projection(change.variables);
    await forEach(inputChange, ([inputKey, count]) => {
      const key = project(inputKey);
      if (!support) return change.add(key, count);
      const before = support.countOf(key);
      support.set(key, before + count);
      change.add(key, Math.sign(before + count) - Math.sign(before));
    });
  }

  async settle(): Promise<void> {
    const { rows, change } = this;
    await forEach(change, ([key, count]) => {
      rows.add(key, count);
      for (const index of this.indexes.values()) index.set(key, rows.countOf(key) > 0);
    });
    this.change = new Bag(rows.variables, this.memory);
  }

  /** The rows that agree with a seed, and maybe some others. */
  async matching(seeds: Seeds, withChange: boolean, scratch: Memory): Promise<Bag> {
    const { rows, change } = this;
    const found = new Bag(rows.variables, scratch);
    const take = (key: RowKey): void =>
      found.set(key, rows.countOf(key) + (withChange ? change.countOf(key) : 0));
    for (const bag of seeds) {
      const variables = rows.variables.filter((variable) => bag.variables.includes(variable));
      if (variables.length === 0) {
        for (const source of [rows, change]) await forEach(source, ([key]) => take(key));
        break;
      }
      const index = await this.indexBy(variables);
      const project = bag.projection(variables);
      const places = new Set([PARTLY_UNBOUND]);
      await forEach(bag, ([seed]) => places.add(project(seed)));
      for (const place of places) await forEach(index.at(place), take);
      await forEach(change, ([key]) => places.has(index.placeOf(key)) && take(key));
    }
    return found;
  }

  private async indexBy(variables: readonly Variable[]): Promise<Index> {
    const known = this.indexes.get(keyOf(variables));
    if (known) return known;
    const index = new Index(this.rows, variables, this.memory);
    await forEach(this.rows, ([key]) => index.set(key, true));
    this.indexes.set(keyOf(variables), index);
    return index;
  }
}
