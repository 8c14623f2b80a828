import {
  DEFAULT_GRAPH,
  INFERRED_GRAPH,
  iriTerm,
  stringTerm,
  typedTerm,
  viewOf,
  XSD,
  type Dictionary,
  type QuadStore,
  type TermId,
} from '#rdf';
import { Byte, HeaderKey, type CommitHeaders } from './commit-format.js';
import { FORMAT_VERSION } from './format.js';
import type { RecordEvent } from './record-events.js';
import type { Receipt } from './write.js';

const FIRST_CHUNK_BYTES = 1024;
const MAX_CHUNK_BYTES = 512 * 1024;
/** The operation, five spaces, the dot and the line end. The last three also cover a term's padding. */
const ROW_OVERHEAD = 8;

/** Writes one commit, straight from a dictionary's bytes. Each chunk owns its buffer, so it can be transferred. */
export class CommitWriter {
  private full: Uint8Array[] = [];
  private chunk = Buffer.allocUnsafeSlow(FIRST_CHUNK_BYTES);
  private view = viewOf(this.chunk);
  private end = 0;
  private hasBegun = false;

  constructor(
    private readonly dictionary: Dictionary,
    headers: CommitHeaders,
  ) {
    const json = (value: unknown): string | undefined =>
      value === undefined ? undefined : stringTerm(JSON.stringify(value));
    const rows = [
      [HeaderKey.id, iriTerm(headers.id)],
      [HeaderKey.format, typedTerm(String(FORMAT_VERSION), `${XSD}integer`)],
      [HeaderKey.revision, typedTerm(String(headers.revision), `${XSD}integer`)],
      [HeaderKey.time, typedTerm(headers.time, `${XSD}dateTime`)],
      [HeaderKey.writeId, stringTerm(headers.writeId)],
      [HeaderKey.definition, json(headers.definition)],
      [HeaderKey.skipped, json(headers.skipped)],
      [HeaderKey.ingested, json(headers.ingested)],
    ] as const;
    this.text(rows.map(([key, value]) => (value === undefined ? '' : `H ${key} ${value} .\n`)).join(''));
  }

  /** Only before the first row. */
  record(event: RecordEvent): void {
    this.text(`H ${HeaderKey.record} ${stringTerm(JSON.stringify(event))} .\n`);
  }

  row(added: boolean, subject: TermId, predicate: TermId, object: TermId, graph: TermId): void {
    if (!this.hasBegun) this.begin();
    const { dictionary } = this;
    const termBytes =
      dictionary.byteLength(subject) +
      dictionary.byteLength(predicate) +
      dictionary.byteLength(object) +
      dictionary.byteLength(graph);
    this.reserve(termBytes + ROW_OVERHEAD);
    this.chunk[this.end++] = added ? Byte.add : Byte.delete;
    this.term(subject);
    this.term(predicate);
    this.term(object);
    if (graph !== DEFAULT_GRAPH) this.term(graph);
    this.chunk[this.end++] = Byte.space;
    this.chunk[this.end++] = Byte.dot;
    this.chunk[this.end++] = Byte.newline;
  }

  /** Hands over the chunks that are full so far. */
  take(): Uint8Array[] {
    const { full } = this;
    this.full = [];
    return full;
  }

  /** Ends the commit, and hands over the rest of it. */
  finish(): Uint8Array[] {
    if (!this.hasBegun) this.begin();
    this.text('TC .\n');
    return [...this.take(), this.chunk.subarray(0, this.end)];
  }

  private begin(): void {
    this.text('TX .\n');
    this.hasBegun = true;
  }

  private term(id: TermId): void {
    this.chunk[this.end] = Byte.space;
    this.end = this.dictionary.copyBytes(id, this.view, this.end + 1);
  }

  private text(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.end += this.chunk.write(text, this.end);
  }

  private reserve(bytes: number): void {
    if (this.end + bytes <= this.chunk.length) return;
    if (this.end > 0) this.full.push(this.chunk.subarray(0, this.end));
    this.chunk = Buffer.allocUnsafeSlow(Math.max(bytes, Math.min(this.chunk.length * 8, MAX_CHUNK_BYTES)));
    this.view = viewOf(this.chunk);
    this.end = 0;
  }
}

/** The open transaction's net change as a commit. Deletions go first, for consumers that merge the graphs. */
export function writeCommit(
  store: QuadStore,
  headers: CommitHeaders,
  records: readonly RecordEvent[] = [],
): { chunks: Uint8Array[]; receipt: Receipt } {
  const writer = new CommitWriter(store.dictionary, headers);
  for (const event of records) writer.record(event);
  const receipt = { asserted: { added: 0, removed: 0 }, inferred: { added: 0, removed: 0 } };
  for (const side of ['removed', 'added'] as const) {
    store.changes((added, subject, predicate, object, graph) => {
      if (added !== (side === 'added')) return;
      writer.row(added, subject, predicate, object, graph);
      (graph === INFERRED_GRAPH ? receipt.inferred : receipt.asserted)[side]++;
    });
  }
  return {
    chunks: writer.finish(),
    receipt: records.length === 0 ? receipt : { ...receipt, recordEvents: records.length },
  };
}
