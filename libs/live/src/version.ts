/**
 * Evaluates parts of a query on the dataset as it was before a commit, or as it is after.
 *
 * The work is the executor's: known solutions go in as `VALUES`, and it looks up what agrees with them. It would
 * evaluate a subquery whole, so each is replaced by the rows of its table that can matter.
 */
import type { DatasetView } from '#rdf';
import {
  certainVariables,
  executeQuery,
  possibleVariables,
  type Algebra,
  type AlgebraOf,
  type Memory,
  type Query,
  type QueryOptions,
  type SelectResult,
  type SolutionRow,
  type Variable,
} from '#sparql';
import { Bag, keyOf } from './bag.js';
import { forEach, pause } from './pacer.js';
import { anySolution, seedsOf, type Seeds } from './seeds.js';
import {
  childrenOf,
  connectedParts,
  consulted,
  isKept,
  isRowWise,
  joinOf,
  rebuilt,
  requiredParts,
  sharesVariable,
  type RowWise,
} from './shapes.js';
import type { Table } from './table.js';

/** What the two versions of one commit share. */
export interface Work {
  readonly dataset: Query['dataset'];
  readonly options: QueryOptions;
  readonly tables: ReadonlyMap<Algebra, Table>;
  /** For what is dropped when the commit is done. */
  readonly scratch: Memory;
}

const MATCHED = '?.matched';
const SLOT_BYTES = 8;

export class Version {
  private variableCount = 0;

  constructor(
    private readonly view: DatasetView,
    private readonly work: Work,
    private readonly isAfter: boolean,
  ) {}

  bag(variables: Iterable<Variable>): Bag {
    return new Bag([...variables], this.work.scratch);
  }

  /** Hands the operation to the executor as it is. */
  async run(
    algebra: Algebra,
    variables: readonly Variable[],
    visit: (row: SolutionRow) => void,
  ): Promise<void> {
    await pause();
    const query = { form: 'select', algebra, variables, dataset: this.work.dataset, prefixes: {} } as const;
    for await (const batch of (executeQuery(query, this.view, this.work.options) as SelectResult).rows) {
      batch.forEach(visit);
      await pause();
    }
  }

  /** All the solutions, with just these variables. */
  async evaluate(algebra: Algebra, variables: readonly Variable[]): Promise<Bag> {
    const solutions = this.bag(variables);
    const input = await this.inline(algebra, anySolution(this.work.scratch));
    await this.run({ type: 'project', input, variables }, variables, (row) => solutions.add(keyOf(row), 1));
    return solutions;
  }

  /** Adds to `output` what the operation makes of these rows in place of its input, times `sign`. */
  async apply(operation: RowWise, rows: Bag, output: Bag, sign: 1 | -1 = 1): Promise<void> {
    await this.transform(rows, output, sign, (input) => ({ ...operation, input }));
  }

  /** The executor is free to reorder a join, but not an `OPTIONAL`, so that is how the rows are made to go first. */
  async join(rows: Bag, algebra: Algebra): Promise<Bag> {
    const output = this.bag(new Set([...rows.variables, ...possibleVariables(algebra)]));
    const right = {
      type: 'extend',
      input: algebra,
      variable: MATCHED,
      expression: { type: 'term', term: '""' },
    } as const;
    await this.transform(rows, output, 1, (input) => ({
      type: 'filter',
      input: { type: 'leftJoin', input, right },
      condition: { type: 'call', name: 'bound', args: [{ type: 'term', term: MATCHED }] },
    }));
    return output;
  }

  /** The solutions that agree with a seed, and maybe some others, each with its full count. */
  async select(algebra: Algebra, seeds: Seeds): Promise<Bag> {
    const { tables, scratch } = this.work;
    const table = tables.get(algebra);
    if (table) return table.matching(seeds, this.isAfter, scratch);
    const selected = this.bag(possibleVariables(algebra));
    for (const bag of await seedsOf(seeds, scratch, certainVariables(algebra))) {
      const solutions = await this.join(bag, algebra);
      const project = solutions.projection(selected.variables);
      await forEach(solutions, ([key, count]) => selected.set(project(key), count));
    }
    return selected;
  }

  /** Extends the seeds by what these operations require of a solution, as far as shared variables lead. */
  async widen(seeds: Seeds, operations: readonly Algebra[]): Promise<Seeds> {
    const parts = operations.flatMap(requiredParts);
    const listed = parts.filter(({ type }) => type === 'values');
    const widened: Bag[] = [];
    for (const bag of seeds) {
      const known = [...bag.variables, ...listed.flatMap((part) => [...possibleVariables(part)])];
      const connected = connectedParts(known, parts);
      widened.push(connected.length === 0 ? bag : await this.join(bag, joinOf(connected)));
    }
    return seedsOf(widened, this.work.scratch);
  }

  /** Each row as often as it counts. */
  async values(bag: Bag): Promise<AlgebraOf<'values'>> {
    const rows: SolutionRow[] = [];
    await forEach(bag, ([key, count]) => {
      const row = bag.row(key);
      this.work.scratch.take(count * SLOT_BYTES);
      for (let copy = 0; copy < count; copy++) rows.push(row);
    });
    return { type: 'values', variables: bag.variables, rows };
  }

  private async transform(
    bag: Bag,
    output: Bag,
    sign: number,
    around: (input: Algebra) => Algebra,
  ): Promise<void> {
    if (bag.isEmpty) return;
    const rows: SolutionRow[] = [];
    await forEach(bag, ([key, count]) => rows.push([...bag.row(key), `"${count}"`]));
    // A new name each time, since `inline` joins these rows with others that carry their own counts.
    const counted = `?.count${this.variableCount++}`;
    const algebra = around({ type: 'values', variables: [...bag.variables, counted], rows });
    const input = await this.inline(algebra, anySolution(this.work.scratch));
    const variables = [...output.variables, counted];
    await this.run({ type: 'project', input, variables }, variables, (row) => {
      const count = Number(row.pop()?.slice(1, -1));
      output.add(keyOf(row), sign * count);
    });
  }

  /** An operation without tables that has the same solutions, among those that agree with a seed. */
  private async inline(algebra: Algebra, seeds: Seeds): Promise<Algebra> {
    if (!hasTable(algebra)) return algebra;
    if (isKept(algebra)) return this.values(await this.select(algebra, seeds));
    if (isRowWise(algebra)) {
      const input = await this.inline(algebra.input, seeds);
      const patterns = consulted(algebra).filter(hasTable);
      const reached = patterns.length === 0 ? [] : await this.widen(seeds, [input]);
      const inner = await seedsOf(reached, this.work.scratch, certainVariables(input));
      const inlined = new Map<Algebra, Algebra>();
      for (const pattern of patterns) inlined.set(pattern, await this.inline(pattern, inner));
      return rebuilt(algebra, input, (pattern) => inlined.get(pattern) ?? pattern);
    }
    const inputs = childrenOf(algebra).filter((input) => !hasTable(input));
    const remaining = childrenOf(algebra).filter(hasTable);
    while (remaining.length > 0) {
      const reached = algebra.type === 'join' ? await this.widen(seeds, inputs) : seeds;
      const known = new Set(reached.flatMap(({ variables }) => variables));
      const connected = remaining.findIndex((input) => sharesVariable(input, known));
      const [next] = remaining.splice(Math.max(0, connected), 1);
      inputs.push(await this.inline(next, reached));
    }
    return algebra.type === 'join' ? { type: 'join', inputs } : { type: 'union', inputs };
  }
}

function hasTable(algebra: Algebra): boolean {
  return isKept(algebra) || childrenOf(algebra).some(hasTable);
}
