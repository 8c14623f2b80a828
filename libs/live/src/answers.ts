import { CorollaryError, type DatasetView } from '#rdf';
import { Memory, type Algebra, type QueryOptions } from '#sparql';
import { Bag, bytesOf, keyOf, type RowCount } from './bag.js';
import { forEach } from './pacer.js';
import type { Plan } from './plan.js';
import { addTo, Propagation } from './propagation.js';
import { childrenOf, isKept } from './shapes.js';
import { Table } from './table.js';
import { Version, type Work } from './version.js';
import type { Changes } from './watches.js';
import { Window } from './window.js';

export type AnswerOptions = QueryOptions & { readonly memoryLimit: number };

const MIN_PATIENCE_MS = 2000;

/** The answers of one query at one revision, with the tables that let them follow a commit. One call at a time. */
export class Answers {
  private readonly memory: Memory;
  /** Each comes after those that it reads. */
  private readonly tables = new Map<Algebra, Table>();
  private readonly window: Window | undefined;
  private readonly rows: Bag;
  /** The answers in their order, where no table holds just those. */
  private listed: RowCount[] = [];
  private loadMilliseconds = 0;

  constructor(
    readonly plan: Plan,
    private readonly options: AnswerOptions,
  ) {
    this.memory = new Memory(options.memoryLimit);
    if (plan.root) this.addTables(plan.root);
    const last = [...this.tables.values()].at(-1)?.rows;
    this.window = plan.window && last && new Window(plan.window, last, this.memory);
    this.rows = last && !this.window ? last : new Bag(plan.query.variables, this.memory);
  }

  /** The first call. */
  load(view: DatasetView): Promise<void> {
    const { root, query } = this.plan;
    return this.working(async (work) => {
      const [version, start] = [new Version(view, work, true), performance.now()];
      for (const [algebra, table] of this.tables) {
        await table.absorb(await version.evaluate(table.input, table.inputVariables), work.scratch);
        const { change } = table;
        await table.settle();
        if (this.window && algebra === root) await this.slide(this.window, change, work);
      }
      this.loadMilliseconds = performance.now() - start;
      if (root) return;
      await version.run(query.algebra, query.variables, (row) => {
        const key = keyOf(row);
        this.memory.take(bytesOf(key));
        this.listed.push([key, 1]);
        this.rows.add(key, 1);
      });
    });
  }

  /**
   * Follows a commit, and returns the change to the answers. Only for a plan with tables.
   * It gives up where that takes too much memory, or far longer than running the query did. It then returns
   * nothing, and only the answers from before the commit are left to read.
   */
  advance(before: DatasetView, after: DatasetView, changes: Changes): Promise<RowCount[] | undefined> {
    return this.working(async (common) => {
      const { signal } = this.options;
      const patience = new AbortController();
      const giveUp = (): void => patience.abort();
      const timer = setTimeout(giveUp, Math.max(MIN_PATIENCE_MS, 2 * this.loadMilliseconds));
      signal?.addEventListener('abort', giveUp);
      const work = { ...common, options: { ...this.options, signal: patience.signal } };
      const versions = [new Version(before, work, false), new Version(after, work, true)] as const;
      const propagation = new Propagation(...versions, changes, work);
      const tables = [...this.tables.values()];
      const settle = async (): Promise<Bag> => {
        const { change } = tables[tables.length - 1];
        for (const table of tables) await table.settle();
        return change;
      };
      try {
        for (const table of tables) await table.absorb(await propagation.changeOf(table.input), work.scratch);
        // A window's answers are apart from the tables, so those may still run out of memory as they settle.
        if (this.window) return await this.slide(this.window, await settle(), work);
      } catch (error) {
        if (patience.signal.aborted || (error instanceof CorollaryError && error.code === 'query-memory'))
          return undefined;
        throw error;
      } finally {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
      }
      return [...(await settle())];
    });
  }

  changeSince(earlier: Answers): Promise<RowCount[]> {
    return this.working(async ({ scratch }) => {
      const change = new Bag(this.rows.variables, scratch);
      await addTo(change, this.rows);
      await addTo(change, earlier.rows, -1);
      return [...change];
    });
  }

  /** All the answers, in the query's order if it has one. The view is not read. */
  list(view: DatasetView): Promise<readonly RowCount[]> {
    const { root, ordering, query } = this.plan;
    return this.working(async (work) => {
      if (!root || this.window) return this.listed;
      const listed: RowCount[] = [];
      const table = ordering && this.tables.get(ordering.table);
      if (table) {
        const version = new Version(view, work, true);
        const sorted = ordering.sort(await version.values(table.rows));
        await version.run(sorted, query.variables, (row) => listed.push([keyOf(row), 1]));
      } else await forEach(this.rows, (entry) => listed.push(entry));
      return listed;
    });
  }

  close(): void {
    this.memory.close();
  }

  /** Brings the window up to date with a settled change to its solutions, and gives the change to the answers. */
  private async slide(window: Window, changed: Bag, { scratch }: Work): Promise<RowCount[]> {
    await window.follow(changed);
    const listed = await window.answers(this.rows.variables);
    const change = new Bag(this.rows.variables, scratch);
    await forEach(listed, ([key, count]) => change.add(key, count));
    await addTo(change, this.rows, -1);
    // Asked for first, so that a refusal leaves the answers as they were.
    const room = [...change].reduce((sum, [key]) => sum + bytesOf(key), 0);
    this.memory.take(room);
    this.memory.give(room);
    await addTo(this.rows, change);
    this.listed = listed;
    return [...change];
  }

  private addTables(algebra: Algebra): void {
    if (this.tables.has(algebra)) return;
    const table = isKept(algebra) ? new Table(algebra, this.memory) : undefined;
    for (const child of table ? [table.input] : childrenOf(algebra)) this.addTables(child);
    if (table) this.tables.set(algebra, table);
  }

  private async working<Result>(use: (work: Work) => Promise<Result>): Promise<Result> {
    const { options, tables } = this;
    const scratch = new Memory(options.memoryLimit);
    try {
      return await use({ dataset: this.plan.query.dataset, options, tables, scratch });
    } finally {
      scratch.close();
    }
  }
}
