import { CorollaryError, type ByteSource } from '#rdf';
import { collectText, unpackBody } from './bodies.js';
import type { Bus } from './bus.js';
import { logStream, writeStream, type Dataset } from './dataset.js';
import { follow, StreamGapError, type FollowOptions } from './follow.js';
import type { Message } from './message.js';
import { Bucket, Header, Subject } from './names.js';
import {
  CommitReader,
  requireKnownFormat,
  type CommitHeaders,
  type OutcomePlace,
  type Problem,
  type Receipt,
  type RecordEvent,
} from './state/index.js';
import { searchStream, storedMessage, streamBounds } from './streams.js';

/** A message of a dataset's log. */
export class Outcome {
  private parsedReceipt: Receipt | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
    readonly message: Message,
  ) {
    requireKnownFormat(
      `Revision ${message.sequence} of ${dataset.name}`,
      Number(message.header(Header.format)),
    );
  }

  /** False for a rejection, and for what the leader of an earlier dataset of this name may have left here. */
  get isCommit(): boolean {
    return this.isOwn && this.message.subject === Subject.commit(this.dataset.name);
  }

  get isOwn(): boolean {
    return this.message.header(Header.datasetId) === this.dataset.id;
  }

  /** @param previous The last write that had an outcome before this one. */
  place(previous: number): OutcomePlace {
    return {
      sequence: this.message.sequence,
      writeSequence: this.isOwn ? writeSequenceOf(this.message) : previous,
    };
  }

  get receipt(): Receipt {
    return (this.parsedReceipt ??= JSON.parse(this.message.header(Header.receipt) ?? '') as Receipt);
  }

  body(): ByteSource {
    return unpackBody(this.bus, this.message, [Bucket.objects(this.dataset.name)]);
  }

  async problem(): Promise<Problem> {
    return JSON.parse(await collectText((await this.whole()).body())) as Problem;
  }

  async commitHeaders(): Promise<CommitHeaders> {
    const reader = new CommitReader(() => undefined);
    for await (const chunk of (await this.whole()).body()) {
      reader.push(chunk);
      if (reader.headers) return reader.headers;
    }
    return reader.finish();
  }

  /** Throws `StreamGapError` before the first event if the commit has been trimmed. */
  async *recordEvents(): AsyncGenerator<RecordEvent> {
    const whole = await this.whole();
    if (whole.message.data.length === 0 && whole.message.header(Header.body) === undefined)
      throw new StreamGapError(logStream(this.dataset).name, this.message.sequence - 1);
    const events: RecordEvent[] = [];
    const reader = new CommitReader(
      () => undefined,
      (read) => events.push(read()),
    );
    for await (const chunk of whole.body()) {
      reader.push(chunk);
      yield* events.splice(0);
      if (reader.headers) return;
    }
    reader.finish();
  }

  /** An outcome that was followed for its headers alone has to fetch its body. */
  private async whole(): Promise<Outcome> {
    const { bus, dataset, message } = this;
    const stored =
      message.data.length === 0 && (await storedMessage(bus, logStream(dataset).name, message.sequence));
    return stored ? new Outcome(bus, dataset, stored) : this;
  }
}

function writeSequenceOf(message: Message): number {
  return Number(message.header(Header.writeSequence));
}

export async function* followOutcomes(
  bus: Bus,
  dataset: Dataset,
  options: Omit<FollowOptions, 'stream'>,
): AsyncGenerator<Outcome> {
  for await (const message of follow(bus, { ...options, stream: logStream(dataset) })) {
    yield new Outcome(bus, dataset, message);
  }
}

/** The outcome of a write, if the log holds it. A correction repeats the last write's sequence, so take the first. */
export async function findOutcome(
  bus: Bus,
  dataset: Dataset,
  writeSequence: number,
): Promise<Outcome | undefined> {
  const stream = logStream(dataset);
  const bounds = await streamBounds(bus, stream);
  // Nearly always, a write and its outcome have the same sequence.
  const guess = await storedMessage(bus, stream.name, writeSequence);
  if (guess && writeSequenceOf(guess) === writeSequence) return new Outcome(bus, dataset, guess);
  const sequence = await searchStream(
    bus,
    stream.name,
    bounds,
    (message) => writeSequenceOf(message) >= writeSequence,
  );
  const found = sequence <= bounds.last ? await storedMessage(bus, stream.name, sequence) : undefined;
  return found && writeSequenceOf(found) === writeSequence ? new Outcome(bus, dataset, found) : undefined;
}

/** A write's outcome; `pending` while it has none, and nothing where it was trimmed from the log. */
export async function findWrite(
  bus: Bus,
  dataset: Dataset,
  writeSequence: number,
): Promise<Outcome | 'pending' | undefined> {
  if (writeSequence > (await streamBounds(bus, writeStream(dataset))).last) {
    throw new CorollaryError(
      'not-found',
      'unknown-write',
      `The dataset "${dataset.name}" has had no write ${writeSequence}.`,
    );
  }
  return writeSequence > (await logEnd(bus, dataset)).writeSequence
    ? 'pending'
    : findOutcome(bus, dataset, writeSequence);
}

/** The place of the log's last outcome. */
export async function logEnd(bus: Bus, dataset: Dataset): Promise<OutcomePlace> {
  const stream = logStream(dataset);
  const { last } = await streamBounds(bus, stream);
  const stored = last === 0 ? undefined : await storedMessage(bus, stream.name, last);
  return {
    sequence: last,
    writeSequence: stored ? new Outcome(bus, dataset, stored).place(0).writeSequence : 0,
  };
}

/** How many writes await an outcome. */
export async function backlogOf(bus: Bus, dataset: Dataset): Promise<number> {
  const { last } = await streamBounds(bus, writeStream(dataset));
  return Math.max(0, last - (await logEnd(bus, dataset)).writeSequence);
}
