import { canonicalTermEnd, CorollaryError, literalOf, viewOf } from '#rdf';
import { Byte, HeaderKey, type CommitHeaders } from './commit-format.js';
import { definitionChangeSchema } from './definition.js';
import { requireKnownFormat } from './format.js';
import type { IngestResults, RecordEvent } from './record-events.js';
import type { SkippedLine } from './write.js';

const NO_BYTES = Buffer.alloc(0);

/** Where a row's terms lie in `bytes`. Each starts one byte after the last one's end. */
export interface CommitRow {
  added: boolean;
  bytes: Buffer;
  /** The same bytes. */
  view: DataView;
  start: number;
  subjectEnd: number;
  predicateEnd: number;
  objectEnd: number;
  /** Equal to `objectEnd` in the default graph. */
  graphEnd: number;
}

/** Reads one commit from chunks that may end anywhere. The row that it reports is reused for the next. */
export class CommitReader {
  private readonly values = new Map<string, string>();
  private parsedHeaders: CommitHeaders | undefined;
  private isClosed = false;
  private lineNumber = 0;
  private unfinished: Uint8Array[] = [];
  private readonly row: CommitRow = {
    added: false,
    bytes: NO_BYTES,
    view: viewOf(NO_BYTES),
    start: 0,
    subjectEnd: 0,
    predicateEnd: 0,
    objectEnd: 0,
    graphEnd: 0,
  };

  /** @param onRecord Gets a way to decode each record event, so that a reader pays only for those that it wants. */
  constructor(
    private readonly onRow: (row: Readonly<CommitRow>) => void,
    private readonly onRecord?: (read: () => RecordEvent) => void,
  ) {}

  /** Known once the first row has been reached. */
  get headers(): CommitHeaders | undefined {
    return this.parsedHeaders;
  }

  push(chunk: Uint8Array): void {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    let start = 0;
    for (let end = bytes.indexOf(Byte.newline); end !== -1; end = bytes.indexOf(Byte.newline, start)) {
      if (this.unfinished.length === 0) {
        this.readLine(bytes, start, end);
      } else {
        const line = Buffer.concat([...this.unfinished, bytes.subarray(0, end)]);
        this.unfinished = [];
        this.readLine(line, 0, line.length);
      }
      start = end + 1;
    }
    if (start < bytes.length) this.unfinished.push(bytes.subarray(start));
  }

  finish(): CommitHeaders {
    if (!this.isClosed || !this.parsedHeaders || this.unfinished.length > 0)
      throw this.damaged('it is cut short');
    return this.parsedHeaders;
  }

  private readLine(bytes: Buffer, start: number, end: number): void {
    this.lineNumber++;
    const first = bytes[start];
    const isOpen = this.parsedHeaders !== undefined && !this.isClosed;
    if (isOpen && (first === Byte.add || first === Byte.delete)) return this.readRow(bytes, start, end);
    const line = bytes.toString('utf8', start, end);
    if (isOpen && line === 'TC .') this.isClosed = true;
    else if (this.parsedHeaders) throw this.damaged('a row is out of place');
    else if (line === 'TX .') this.parsedHeaders = this.parseHeaders();
    else if (first === Byte.header) this.readHeader(line);
    else throw this.damaged('a header is malformed');
  }

  private readRow(bytes: Buffer, start: number, end: number): void {
    const { row } = this;
    const last = end - ' .'.length;
    row.added = bytes[start] === Byte.add;
    if (row.bytes !== bytes) [row.bytes, row.view] = [bytes, viewOf(bytes)];
    row.start = start + 'A '.length;
    row.subjectEnd = canonicalTermEnd(bytes, row.view, row.start, last);
    row.predicateEnd = canonicalTermEnd(bytes, row.view, row.subjectEnd + 1, last);
    row.objectEnd = canonicalTermEnd(bytes, row.view, row.predicateEnd + 1, last);
    row.graphEnd = last;
    if (row.predicateEnd + 1 >= last || bytes[end - 1] !== Byte.dot) throw this.damaged('a row is malformed');
    this.onRow(row);
  }

  private readHeader(line: string): void {
    const keyEnd = line.indexOf(' ', 'H '.length);
    const key = line.slice('H '.length, keyEnd);
    const term = line.slice(keyEnd + 1, -' .'.length);
    if (key === HeaderKey.record)
      return this.onRecord?.(() => this.decode(() => JSON.parse(literalOf(term).lexical) as RecordEvent));
    const value = this.decode(() => (key === HeaderKey.id ? term.slice(1, -1) : literalOf(term).lexical));
    if (key === HeaderKey.format) requireKnownFormat('A commit', Number(value));
    this.values.set(key, value);
  }

  private parseHeaders(): CommitHeaders {
    const required = (key: string): string => {
      const value = this.values.get(key);
      if (value === undefined) throw this.damaged(`it lacks the header ${key}`);
      return value;
    };
    const json = <T>(key: string, check: (value: unknown) => T): T | undefined =>
      this.values.has(key) ? this.decode(() => check(JSON.parse(required(key)))) : undefined;
    return {
      id: required(HeaderKey.id),
      revision: Number(required(HeaderKey.revision)),
      time: required(HeaderKey.time),
      writeId: required(HeaderKey.writeId),
      definition: json(HeaderKey.definition, (value) => definitionChangeSchema.parse(value)),
      skipped: json(HeaderKey.skipped, (value) => value as SkippedLine[]),
      ingested: json(HeaderKey.ingested, (value) => value as IngestResults),
    };
  }

  private decode<T>(read: () => T): T {
    try {
      return read();
    } catch (cause) {
      throw this.damaged('a header is malformed', cause);
    }
  }

  private damaged(reason: string, cause?: unknown): CorollaryError {
    const message = `A stored commit is damaged: ${reason}. Run "corollary check" on the dataset.`;
    return new CorollaryError('unavailable', 'damaged-commit', message, { line: this.lineNumber, cause });
  }
}
