import {
  baseIriOf,
  isExpected,
  problemOf,
  ProblemError,
  type Definition,
  type IngestResults,
  type Receipt,
  type RecordEvent,
  type RecordTable,
  type SkippedLine,
  type WriteOptions,
} from '#events/state';
import {
  CorollaryError,
  decodeText,
  INFERRED_GRAPH,
  INFERRED_GRAPH_IRI,
  Warnings,
  type Fetcher,
  type QuadStore,
  type TermId,
  type TermText,
} from '#rdf';
import type { Reasoner } from '#rete';
import type { WorkerSetup } from './protocol.js';
import type { RegistryClient } from './registry-client.js';

/** What a write's kind adds to its receipt. */
export type Report = { -readonly [Field in keyof Omit<Receipt, 'asserted' | 'inferred'>]: Receipt[Field] };

export interface Engine {
  readonly store: QuadStore;
  readonly reasoner: Reasoner;
  readonly setup: WorkerSetup;
  readonly records: RecordTable;
  readonly registry: RegistryClient;
  /** Both try the registry's copies first. Only contexts are cached. */
  readonly fetch: Fetcher;
  readonly fetchContext: Fetcher;
}

/** One write while it is being applied. */
export class Transaction {
  readonly report: Report = {};
  readonly skipped: SkippedLine[] = [];
  readonly warnings = new Warnings();
  readonly recordEvents: RecordEvent[] = [];
  ingested: IngestResults | undefined;
  /** The data comes with the rules and settings that it was kept under, so its violations are not new. */
  restoresWhole = false;
  private documents = 0;

  constructor(
    readonly engine: Engine,
    public definition: Definition,
    readonly options: WriteOptions,
    private readonly writeLabel: string,
    readonly time: string,
    readonly isDryRun: boolean,
  ) {}

  get base(): string {
    return this.options.base ?? baseIriOf(this.definition.settings);
  }

  /** Unique to one document of one write of one creation of the dataset. */
  newBlankNodePrefix(): string {
    return `b${this.engine.setup.datasetId.slice(0, 8)}w${this.writeLabel}d${this.documents++}_`;
  }

  text(body: readonly Uint8Array[], charset: string | undefined): Promise<string> {
    return decodeText(body, { charset, limits: { maxBytes: this.engine.setup.maxTextSize } });
  }

  writableGraph(graph: TermText): TermId {
    return writable(this.engine.store.dictionary.intern(graph));
  }

  readonly add = (subject: TermText, predicate: TermText, object: TermText, graph: TermText): void => {
    const { store } = this.engine;
    const { dictionary } = store;
    store.add(
      dictionary.intern(subject),
      dictionary.intern(predicate),
      dictionary.intern(object),
      this.writableGraph(graph),
    );
  };

  readonly delete = (subject: TermText, predicate: TermText, object: TermText, graph: TermText): void => {
    const { store } = this.engine;
    const { dictionary } = store;
    store.delete(
      dictionary.lookup(subject),
      dictionary.lookup(predicate),
      dictionary.lookup(object),
      this.writableGraph(graph),
    );
  };
}

export function writable(graph: TermId): TermId {
  if (graph !== INFERRED_GRAPH) return graph;
  const message = `Only the reasoner writes to <${INFERRED_GRAPH_IRI}>. Change the facts or the rules instead.`;
  throw new CorollaryError('refused', 'read-only-graph', message);
}

/** Names the part of a write in which an error lies, since its line counts from that part's start. */
export async function within<T>(part: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isExpected(error)) throw error;
    const problem = problemOf(error);
    throw new ProblemError({ ...problem, detail: `In ${part}: ${problem.detail}` });
  }
}
