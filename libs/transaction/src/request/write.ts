// The files of this folder take a write as publishers send it, as headers and bytes, and turn it into a transaction.
import {
  baseIriOf,
  isExpected,
  ProblemError,
  problemOf,
  type Definition,
  type IngestResults,
  type Receipt,
  type RecordEvent,
  type RegistryReader,
  type SkippedLine,
  type WriteHeaders,
  type WriteOptions,
} from '#dataset';
import { decodeText, type Fetcher, type ReadLimits } from '#rdf';
import type { RecordTable } from '#records';
import { Transaction } from '../transaction.js';
import type { Workspace } from '../workspace.js';

export interface WriteRequest extends WriteHeaders {
  readonly writeId: string;
  /** Its place in the write stream. */
  readonly writeSequence: number;
  readonly body: readonly Uint8Array[];
  readonly unknownHeaders?: readonly string[];
}

export interface Registry extends RegistryReader {
  triples(prefix: string): Promise<string | undefined>;
  /** Makes these the dataset's ontologies in use, and gives the version of each that is registered. */
  use(prefixes: readonly string[]): Promise<Map<string, string>>;
}

/** The workspace of a dataset on a server. */
export interface Host extends Workspace {
  readonly datasetId: string;
  readonly records: RecordTable;
  readonly registry: Registry;
  readonly fetchContext: Fetcher;
  readonly limits: Partial<ReadLimits>;
  readonly maxTextSize: number;
}

/** What a write's kind adds to its receipt. */
type Report = { -readonly [Field in keyof Omit<Receipt, 'asserted' | 'inferred'>]: Receipt[Field] };

/** A transaction that a request asked for, with all that its commit will tell besides the triples. */
export class Write extends Transaction<Host> {
  readonly report: Report = {};
  readonly skipped: SkippedLine[] = [];
  readonly recordEvents: RecordEvent[] = [];
  ingested: IngestResults | undefined;
  private documents = 0;

  /** @param label No other write of the dataset has it. */
  constructor(
    host: Host,
    definition: Definition,
    readonly options: WriteOptions,
    private readonly label: string,
    readonly time: string,
    readonly isDryRun: boolean,
  ) {
    super(host, definition);
  }

  get base(): string {
    return this.options.base ?? baseIriOf(this.definition.settings);
  }

  /** Unique to one document of one write of one creation of the dataset. */
  newBlankNodePrefix(): string {
    return `b${this.workspace.datasetId.slice(0, 8)}w${this.label}d${this.documents++}_`;
  }

  text(body: readonly Uint8Array[], charset: string | undefined): Promise<string> {
    return decodeText(body, { charset, limits: { maxBytes: this.workspace.maxTextSize } });
  }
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
