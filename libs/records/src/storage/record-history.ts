/**
 * Every record event of a dataset, for as long as the dataset lives.
 *
 * The log holds the recent ones. Before it is trimmed, those that would go are put in the Object Store as
 * `records-<first>-<last>`: gzipped lines of JSON. So whatever lies before the log's first sequence is in an archive.
 * Archives overlap where a trim was broken off, and readers skip the commits that they have had.
 */
import { createGunzip, createGzip } from 'node:zlib';
import { FORMAT_VERSION, linesOf, requireKnownFormat, type RecordEvent } from '#dataset';
import {
  Bucket,
  DamageError,
  entryKey,
  followOutcomes,
  isUnreadable,
  logStream,
  ObjectBucket,
  ObjectName,
  Outcome,
  persist,
  storedMessage,
  streamBounds,
  StreamGapError,
  transformed,
  whyUnreadable,
  type Bus,
  type Catalog,
  type Dataset,
  type Notes,
} from '#events';

export interface LoggedRecordEvent {
  /** Of its commit. */
  readonly revision: number;
  readonly event: RecordEvent;
}

/** So few outcomes are read one by one, which costs less than opening a consumer. */
const FEW_OUTCOMES = 16;

interface Archive {
  readonly name: string;
  readonly first: number;
  readonly last: number;
}

export class RecordHistory {
  private readonly bucket: ObjectBucket;

  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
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
        // Either the log was trimmed meanwhile, between two commits, or it has a hole.
        if (!(error instanceof StreamGapError)) throw error;
        if ((await streamBounds(this.bus, logStream(this.dataset))).first > error.after + 1) continue;
        throw this.damaged(`the log has lost revision ${error.after + 1}.`);
      }
    }
  }

  /** The first revision that is neither in the log nor archived, if the log begins later than it was trimmed to. */
  async firstUnarchived(logFirst: number): Promise<number | undefined> {
    const { through = Infinity } = (await this.catalog.notes.read(this.dataset, 'archives')) ?? {};
    return logFirst - 1 > through ? through + 1 : undefined;
  }

  /** Takes a dataset that has no such note yet as it is. */
  async beginNoting(logFirst: number): Promise<void> {
    if (!(await this.catalog.notes.read(this.dataset, 'archives')))
      await this.note((await this.archives()).length, logFirst - 1);
  }

  /** Call it before the outcomes from `first` to `last` are trimmed. It returns once the archive has read back. */
  async archive(first: number, last: number, hasRecords: boolean): Promise<void> {
    if (!hasRecords) return this.note(0, last);
    const name = ObjectName.archive(first, last);
    const { length } = (await this.allArchives(first - 1)).filter((archive) => archive.name !== name);
    if (!(await this.bucket.isIntact(name))) {
      const events = this.logged(first - 1, last);
      const head = await events.next();
      if (head.done) return this.note(length, last);
      async function* all(start: LoggedRecordEvent): AsyncGenerator<LoggedRecordEvent> {
        yield start;
        yield* events;
      }
      await this.put(name, all(head.value));
    }
    await this.note(length + 1, last);
  }

  /** Whatever still reads, in order, also beyond the log's end. `onLoss` hears of an archive that does not, and `onHole` of a revision that the log lacks. */
  async *salvage(
    onLoss: (finding: string) => void,
    onHole: (revision: number) => void,
  ): AsyncGenerator<LoggedRecordEvent> {
    const { bus, dataset } = this;
    const { first, last } = await streamBounds(bus, logStream(dataset));
    const tolerant = async function* (
      events: AsyncIterable<LoggedRecordEvent>,
      onFailure = onLoss,
    ): AsyncGenerator<LoggedRecordEvent> {
      try {
        yield* events;
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        onFailure(whyUnreadable(error));
      }
    };
    const { through = 0 } = (await this.catalog.notes.read(dataset, 'archives')) ?? {};
    const lose = (from: number, to = from): void =>
      to > through ? onHole(Math.max(from, through + 1)) : undefined;
    lose((await this.firstUnarchived(first)) ?? last + 1, Infinity);
    await this.allArchives(0).catch((error: unknown) => {
      if (!(error instanceof DamageError)) throw error;
      onLoss(error.finding);
    });
    const archives = await this.archives();
    let after = 0;
    for (const archive of archives.filter((each) => each.first < first)) {
      yield* tolerant(this.readArchive(archive, after, first - 1));
      after = Math.max(after, archive.last);
    }
    const range = { after: first - 1, until: last, headersOnly: true, onGap: lose };
    for await (const outcome of followOutcomes(bus, dataset, range))
      yield* tolerant(eventsOf(outcome), () => lose(outcome.message.sequence));
    after = last;
    for (const archive of archives.filter((each) => each.last > last)) {
      yield* tolerant(this.readArchive(archive, after, Infinity));
      after = Math.max(after, archive.last);
    }
  }

  /** Stores a whole history at one revision. It begins with `Reset`, so it replaces all that came before. */
  startAnew(revision: number, events: readonly RecordEvent[]): Promise<void> {
    return this.put(
      ObjectName.archive(revision, revision),
      events.map((event) => ({ revision, event })),
    );
  }

  /** Call it before the log is moved up to the revision of `startAnew`. */
  noteNewStart(revision: number): Promise<void> {
    return this.note(1, revision);
  }

  async removeArchivesBefore(revision: number): Promise<void> {
    for (const { name, last } of await this.archives()) if (last < revision) await this.bucket.remove(name);
  }

  private async put(
    name: string,
    events: AsyncIterable<LoggedRecordEvent> | LoggedRecordEvent[],
  ): Promise<void> {
    const lines = (async function* (): AsyncGenerator<Uint8Array> {
      for await (const logged of events)
        yield Buffer.from(`${JSON.stringify({ format: FORMAT_VERSION, ...logged })}\n`);
    })();
    await this.bucket.put(name, transformed(lines, createGzip()));
    if (!(await this.bucket.isIntact(name))) throw new Error(`The archive ${name} did not read back whole.`);
  }

  /** A leader that was replaced may be late with its note, which must not take back a later one. */
  private async note(count: number, through: number): Promise<void> {
    const { entries } = this.catalog;
    const key = entryKey(this.dataset, 'archives');
    for (;;) {
      const entry = await entries.get<Notes['archives']>(key);
      if (entry && entry.value.through >= through) return;
      if (await persist(() => entries.swap(key, { count, through }, entry?.revision))) return;
    }
  }

  /** Throws unless they hold every event up to a revision that the log no longer has. */
  private async allArchives(until: number): Promise<Archive[]> {
    const lost = await this.firstUnarchived(until + 1);
    if (lost !== undefined) throw this.damaged(`the log has lost revision ${lost}.`);
    const { count = 0 } = (await this.catalog.notes.read(this.dataset, 'archives')) ?? {};
    const archives = await this.archives();
    if (archives.length >= count) return archives;
    throw this.damaged(`${count - archives.length} of its ${count} archives are gone.`);
  }

  private async archives(): Promise<Archive[]> {
    return (await this.bucket.names())
      .flatMap((name) => {
        const range = ObjectName.archiveRange(name);
        return range ? [{ name, ...range }] : [];
      })
      .sort((left, right) => left.first - right.first);
  }

  private async *archived(after: number, until: number): AsyncGenerator<LoggedRecordEvent> {
    for (const archive of await this.allArchives(until)) {
      if (archive.last <= after || archive.first > until) continue;
      yield* this.readArchive(archive, after, until);
      after = archive.last;
    }
  }

  private async *readArchive(
    { name }: Archive,
    after: number,
    until: number,
  ): AsyncGenerator<LoggedRecordEvent> {
    try {
      for await (const line of linesOf(transformed(this.bucket.read(name), createGunzip()))) {
        const logged = JSON.parse(line) as LoggedRecordEvent & { format: number };
        requireKnownFormat(`The archive ${name}`, logged.format);
        if (logged.revision > after && logged.revision <= until) yield logged;
      }
    } catch (error) {
      if (!isUnreadable(error) && !(error instanceof SyntaxError)) throw error;
      throw this.damaged(`the archive ${name} does not read. ${whyUnreadable(error)}`);
    }
  }

  private damaged(reason: string): DamageError {
    return new DamageError(
      this.dataset,
      `The history of the records of ${this.dataset.name} is not whole: ${reason}`,
    );
  }

  private async *logged(after: number, until: number): AsyncGenerator<LoggedRecordEvent, void> {
    for await (const outcome of this.outcomes(after, until)) yield* eventsOf(outcome);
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

async function* eventsOf(outcome: Outcome): AsyncGenerator<LoggedRecordEvent> {
  if (!outcome.isCommit || !outcome.receipt.recordEvents) return;
  for await (const event of outcome.recordEvents()) yield { revision: outcome.message.sequence, event };
}
