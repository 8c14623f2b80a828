import { AsyncLocalStorage } from 'node:async_hooks';
import type { Quad, Term } from '@rdfjs/types';
import type {
  ChangeSource,
  Delta,
  Difference,
  Explanation,
  Quads,
  Receipt,
  Row,
  SparqlSource,
  ValidationReport,
} from '#client';
import { emitWarnings } from '#client/internal';
import { LiveQueries } from '#live';
import { CorollaryError, INFERRED_GRAPH, quadLine, termText, type DatasetView } from '#rdf';
import type { SolutionRow } from '#sparql';
import { hasOtherUnion, Transaction as Changes, ValidationFailure, validationReport } from '#transaction';
import { checkWriteOptions, readOptions } from './option-checks.js';
import type { Document, EngineOptions, LoadOptions, ReadOptions, RuleOptions, Settings } from './options.js';
import { Reader } from './reader.js';
import { settingsChange, State } from './state.js';
import { quadOf, rowOf } from './terms.js';
import { Transaction } from './transaction.js';
import { ViolationError } from './violation-error.js';

/** The net change of one transaction. Deductions are in the default graph. */
export interface Commit {
  readonly revision: number;
  readonly asserted: Difference<Quad>;
  readonly inferred: Difference<Quad>;
}

export interface RuleStatistics {
  /** The rule file's name, or the regime's. */
  readonly file: string;
  readonly rule: string;
  readonly firings: number;
  readonly deductions: number;
}

/** The transaction whose work is calling. */
const caller = new AsyncLocalStorage<Transaction>();

/** A dataset and its reasoner, in memory. Transactions take turns; queries go on beside them. */
export class Engine extends Reader {
  private readonly clock: () => Date;
  private readonly liveQueries: LiveQueries;
  private readonly listeners = new Set<{ readonly listener: (commit: Commit) => void }>();
  private last: Promise<unknown> = Promise.resolve();
  private open: Transaction | undefined;
  private lastRevision = 0;

  constructor(options: EngineOptions = {}) {
    const state = new State(options);
    super(state);
    this.clock = options.clock ?? (() => new Date());
    this.liveQueries = new LiveQueries(state.store, 0, { fetch: state.fetch });
    const changes = new Changes(state, state.definition);
    changes.redefine({ settings: settingsChange(options), clock: this.clock().toISOString() });
    if (options.rules !== undefined) changes.putRules('rules', state.ruleFile('rules', options.rules));
    emitWarnings(changes.warnings.list());
    changes.commit();
    state.definition = changes.definition;
  }

  /** How many transactions have been committed. */
  get revision(): number {
    return this.lastRevision;
  }

  /** Commits what the work does, unless it throws. */
  transaction(work: (transaction: Transaction) => unknown): Promise<Receipt>;
  transaction(work: (transaction: Transaction) => unknown, options?: unknown): Promise<Receipt> {
    return this.run(options, work);
  }

  write(change: ChangeSource | Quads): Promise<Receipt>;
  write(change: ChangeSource | Quads, options?: unknown): Promise<Receipt> {
    return this.run(options, (transaction) => transaction.write(change));
  }

  load(document: Document, options?: LoadOptions): Promise<Receipt> {
    return this.transaction((transaction) => transaction.load(document, options));
  }

  update(update: SparqlSource, options?: ReadOptions): Promise<Receipt> {
    return this.transaction((transaction) => transaction.update(update, options));
  }

  putRules(name: string, text: string, options?: RuleOptions): Promise<Receipt> {
    return this.transaction((transaction) => transaction.putRules(name, text, options));
  }

  deleteRules(name: string): Promise<Receipt>;
  deleteRules(name: string, options?: unknown): Promise<Receipt> {
    return this.run(options, (transaction) => transaction.deleteRules(name));
  }

  changeSettings(settings: Settings): Promise<Receipt>;
  changeSettings(settings: Settings, options?: unknown): Promise<Receipt> {
    return this.run(options, (transaction) => transaction.changeSettings(settings));
  }

  /** A transaction that changes only the time that `now` reads. */
  tick(): Promise<Receipt> {
    return this.transaction(() => undefined);
  }

  /** Calls the listener after each commit, before its promise resolves. Returns a function that stops that. */
  onCommit(listener: (commit: Commit) => void): () => void {
    const entry = { listener };
    this.listeners.add(entry);
    return () => void this.listeners.delete(entry);
  }

  /** A `SELECT`'s rows as a first delta, and then how each commit changes them, for as long as it is iterated. */
  async *live<Variable extends string = string>(
    query: SparqlSource,
    options?: ReadOptions,
  ): AsyncGenerator<Delta<Variable>> {
    const { infer, signal } = readOptions(options);
    signal?.throwIfAborted();
    const subscription = this.liveQueries.subscribe(this.state.parseQuery(query), { infer });
    const abort = (): void => subscription.end(signal?.reason);
    const rows = (texts: Iterable<SolutionRow>): Row[] =>
      Array.from(texts, (row) => rowOf(subscription.variables, row));
    signal?.addEventListener('abort', abort);
    try {
      for await (const event of subscription) {
        const { added, removed } = event.type === 'delta' ? event : { added: event.rows, removed: [] };
        yield { revision: event.revision, added: rows(added), removed: rows(removed) };
      }
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** A proof of the triple, or the rules that could give it and what each lacks. */
  explain(subject: Term, predicate: Term, object: Term): Promise<Explanation> {
    return this.inTurn(() => {
      const triple = [termText(subject), termText(predicate), termText(object)] as const;
      const found = this.state.reasoner.explain(...triple);
      return found.holds ? found : { ...found, triple: quadLine([...triple, '']) };
    });
  }

  validate(): Promise<ValidationReport> {
    return this.inTurn(() => validationReport(this.state.reasoner));
  }

  /** Counting the deductions matches every rule once more. */
  rules(): Promise<RuleStatistics[]> {
    return this.inTurn(() => this.state.reasoner.ruleStatistics());
  }

  /** @internal */
  protected async read<Result>(work: (view: DatasetView) => Promise<Result>): Promise<Result> {
    const view = this.state.store.snapshot();
    try {
      return await work(view);
    } finally {
      view.release();
    }
  }

  /** @param options Only checked: the client's calls of the same names take some that must not be ignored. */
  private run(options: unknown, work: (transaction: Transaction) => unknown): Promise<Receipt> {
    return this.inTurn(async () => {
      const changes = new Changes(this.state, this.state.definition);
      const transaction = (this.open = new Transaction(this.state, changes));
      try {
        checkWriteOptions(options).forEach(changes.warnings.add);
        changes.tick(this.clock().toISOString());
        await caller.run(transaction, work, transaction);
        const failure = await transaction.close();
        if (failure) throw failure.error;
        changes.finish();
      } catch (error) {
        await transaction.close();
        changes.rollback();
        throw error instanceof ValidationFailure ? new ViolationError(error.violations) : error;
      } finally {
        this.open = undefined;
      }
      const receipt = this.commit(changes);
      const warnings = changes.warnings.list();
      return warnings ? { ...receipt, warnings } : receipt;
    });
  }

  private inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    if (this.open && caller.getStore() === this.open) {
      const message =
        "This call would wait for the transaction that makes it. Use the transaction's own methods.";
      return Promise.reject(new CorollaryError('invalid', 'nested-transaction', message));
    }
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result.then();
  }

  private commit(changes: Changes): Receipt {
    const { state } = this;
    const { dictionary } = state.store;
    const revision = ++this.lastRevision;
    const listeners = [...this.listeners];
    const receipt = { revision, asserted: { added: 0, removed: 0 }, inferred: { added: 0, removed: 0 } };
    const noQuads = (): Record<'added' | 'removed', Quad[]> => ({ added: [], removed: [] });
    const commit = { revision, asserted: noQuads(), inferred: noQuads() };
    state.store.changes((isAdded, subject, predicate, object, graph) => {
      const side = graph === INFERRED_GRAPH ? 'inferred' : 'asserted';
      const list = isAdded ? 'added' : 'removed';
      receipt[side][list]++;
      if (listeners.length === 0) return;
      const name = side === 'inferred' ? '' : dictionary.text(graph);
      commit[side][list].push(
        quadOf([dictionary.text(subject), dictionary.text(predicate), dictionary.text(object), name]),
      );
    });
    this.liveQueries.commit(revision, () => {
      changes.commit();
      return hasOtherUnion(state.definition, changes.definition);
    });
    state.definition = changes.definition;
    // Each has a task of its own, so one that throws fails neither the others nor the commit.
    for (const { listener } of listeners) queueMicrotask(() => listener(commit));
    return receipt;
  }
}
