/**
 * Every record event of a dataset, for as long as the dataset lives.
 *
 * The log holds the recent ones. Before it is trimmed, those that would go are put in the Object Store as
 * `records-<first>-<last>`: gzipped lines of JSON. So whatever lies before the log's first sequence is in an archive.
 * Archives overlap where a trim was broken off, and readers skip the commits that they have had.
 */
import { createGunzip, createGzip } from 'node:zlib';
import { transformed } from './bodies.js';
import type { Bus } from './bus.js';
import { logStream, type Dataset } from './dataset.js';
import { StreamGapError } from './follow.js';
import { Bucket } from './names.js';
import { ObjectBucket } from './object-bucket.js';
import { followOutcomes, Outcome } from './outcomes.js';
import { FORMAT_VERSION, linesOf, requireKnownFormat, type RecordEvent } from './state/index.js';
import { storedMessage, streamBounds } from './streams.js';

export interface LoggedRecordEvent {
  /** Of its commit. */
  readonly revision: number;
  readonly event: RecordEvent;
}

const ARCHIVE_NAME = /^records-(\d+)-(\d+)$/;
/** So few outcomes are read one by one, which costs less than opening a consumer. */
const FEW_OUTCOMES = 16;

export function isRecordArchive(name: string): boolean {
  return ARCHIVE_NAME.test(name);
}

export class RecordHistory {
  private readonly bucket: ObjectBucket;

  constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
  ) {
    this.bucket = new ObjectBucket(bus, Bucket.objects(dataset.name));
  }

  /** The events of the commits after one revision, up to another. */
  async *read(after: number, until: number): AsyncGenerator<LoggedRecordEvent> {
    while (after < until) {
      const { first } = await streamBounds(this.bus, logStream(this.dataset));
      const trimmed = Math.min(first - 1, until);
      if (after < trimmed) yield* this.archived(after, trimmed);
      after = Math.max(after, trimmed);
      try {
        for await (const logged of this.logged(after, until)) {
          yield logged;
          after = logged.revision;
        }
        return;
      } catch (error) {
        // The log was trimmed meanwhile, between two commits.
        if (!(error instanceof StreamGapError)) throw error;
      }
    }
  }

  /** Call it before the outcomes from `first` to `last` are trimmed. */
  async archive(first: number, last: number): Promise<void> {
    const name = `records-${first}-${last}`;
    if (await this.bucket.find(name)) return;
    const events = this.logged(first - 1, last);
    const head = await events.next();
    if (head.done) return;
    const line = (logged: LoggedRecordEvent): Buffer =>
      Buffer.from(`${JSON.stringify({ format: FORMAT_VERSION, ...logged })}\n`);
    const lines = (async function* (): AsyncGenerator<Uint8Array> {
      yield line(head.value);
      for await (const logged of events) yield line(logged);
    })();
    await this.bucket.put(name, transformed(lines, createGzip()));
  }

  private async *archived(after: number, until: number): AsyncGenerator<LoggedRecordEvent> {
    const archives = (await this.bucket.list())
      .flatMap(({ name }) => {
        const range = ARCHIVE_NAME.exec(name);
        return range ? [{ name, first: Number(range[1]), last: Number(range[2]) }] : [];
      })
      .sort((left, right) => left.first - right.first);
    for (const { name, first, last } of archives) {
      if (last <= after || first > until) continue;
      for await (const line of linesOf(transformed(this.bucket.read(name), createGunzip()))) {
        const logged = JSON.parse(line) as LoggedRecordEvent & { format: number };
        requireKnownFormat(`The archive ${name}`, logged.format);
        if (logged.revision > after && logged.revision <= until) yield logged;
      }
      after = last;
    }
  }

  private async *logged(after: number, until: number): AsyncGenerator<LoggedRecordEvent, void> {
    for await (const outcome of this.outcomes(after, until)) {
      if (!outcome.isCommit || !outcome.receipt.recordEvents) continue;
      for await (const event of outcome.recordEvents()) yield { revision: outcome.message.sequence, event };
    }
  }

  private async *outcomes(after: number, until: number): AsyncGenerator<Outcome> {
    const { bus, dataset } = this;
    if (until - after > FEW_OUTCOMES) {
      yield* followOutcomes(bus, dataset, { after, until, headersOnly: true });
      return;
    }
    const { name } = logStream(dataset);
    for (let sequence = after + 1; sequence <= until; sequence++) {
      const message = await storedMessage(bus, name, sequence);
      if (!message) throw new StreamGapError(name, sequence - 1);
      yield new Outcome(bus, dataset, message);
    }
  }
}
