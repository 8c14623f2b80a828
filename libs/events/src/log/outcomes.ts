import {
  CommitReader,
  requireKnownFormat,
  type CommitHeaders,
  type OutcomePlace,
  type Problem,
  type Receipt,
  type RecordEvent,
  type StampedWrite,
} from '#dataset';
import type { ByteSource } from '#rdf';
import { DamageError } from '../catalog/damage.js';
import { logStream, writeStream, type Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import type { Message } from '../connection/message.js';
import { Bucket, Header, Subject } from '../connection/names.js';
import { collectText, unpackBody } from '../storage/bodies.js';
import { follow, StreamGapError, type FollowOptions } from '../storage/follow.js';
import { UnreadableObjectError } from '../storage/object-bucket.js';
import { storedMessage, streamBounds } from '../storage/streams.js';

/** A message of a dataset's log. */
export class Outcome {
  private parsedReceipt: Receipt | undefined;
  private parsedProblem: Problem | undefined;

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

  /** A commit that no write asked for. It repeats the sequence of the last write. */
  get isUnprompted(): boolean {
    return isUnprompted(this.message);
  }

  get isOwn(): boolean {
    return this.message.header(Header.datasetId) === this.dataset.id;
  }

  /** @param previous Where the log stood before this outcome. */
  place(previous: Omit<OutcomePlace, 'sequence'>): OutcomePlace {
    const { message, isOwn } = this;
    return {
      sequence: message.sequence,
      writeSequence: isOwn ? writeSequenceOf(message) : previous.writeSequence,
      lastWrite: isOwn ? lastWriteOf(message) : previous.lastWrite,
    };
  }

  get receipt(): Receipt {
    return (this.parsedReceipt ??= JSON.parse(this.message.header(Header.receipt) ?? '') as Receipt);
  }

  body(): ByteSource {
    const body = unpackBody(this.bus, this.message, [Bucket.objects(this.dataset.name)]);
    return Symbol.asyncIterator in body ? this.explained(body) : body;
  }

  async problem(): Promise<Problem> {
    return (this.parsedProblem ??= JSON.parse(await collectText((await this.whole()).body())) as Problem);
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
    if (message.data.length > 0 || message.header(Header.body) !== undefined) return this;
    const stored = await storedMessage(bus, logStream(dataset).name, message.sequence);
    if (!stored) throw this.trimmed();
    return new Outcome(bus, dataset, stored);
  }

  /** A stored body that does not read has either gone with its message, or is damaged. */
  private async *explained(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const { bus, dataset, message } = this;
    try {
      yield* body;
    } catch (error) {
      if (!(error instanceof UnreadableObjectError)) throw error;
      if ((await streamBounds(bus, logStream(dataset))).first > message.sequence) throw this.trimmed();
      const finding = `Revision ${message.sequence} of ${dataset.name} does not read. ${error.reason}`;
      throw new DamageError(dataset, finding);
    }
  }

  private trimmed(): StreamGapError {
    return new StreamGapError(logStream(this.dataset).name, this.message.sequence - 1);
  }
}

export function isUnprompted(outcome: Message): boolean {
  return outcome.header(Header.unprompted) !== undefined;
}

export function writeSequenceOf(outcome: Message): number {
  return Number(outcome.header(Header.writeSequence));
}

/** The first release's outcomes do not say. */
export function lastWriteOf(outcome: Message): StampedWrite | undefined {
  const text = outcome.header(Header.writeStamp);
  if (text === undefined) return undefined;
  const [sequence, stamp] = text.split('@');
  return { sequence: Number(sequence), stamp: Number(stamp) };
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

/** The place of the log's last outcome. */
export async function logEnd(bus: Bus, dataset: Dataset): Promise<OutcomePlace> {
  const stream = logStream(dataset);
  const { last } = await streamBounds(bus, stream);
  const stored = last === 0 ? undefined : await storedMessage(bus, stream.name, last);
  const start = { sequence: last, writeSequence: 0 };
  return stored ? new Outcome(bus, dataset, stored).place(start) : start;
}

/** How many writes await an outcome. */
export async function backlogOf(bus: Bus, dataset: Dataset): Promise<number> {
  const { last } = await streamBounds(bus, writeStream(dataset));
  return Math.max(0, last - (await logEnd(bus, dataset)).writeSequence);
}
