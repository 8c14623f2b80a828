/**
 * Finds the outcome of a write.
 *
 * A sequence nearly always names one write. But a write stream that has lost its tail gives sequences out again, so an
 * outcome counts as a write's only if it also has its id, or its stamp.
 */
import { problem, ProblemError } from '#dataset';
import { CorollaryError } from '#rdf';
import { logStream, writeStream, type Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import type { Message } from '../connection/message.js';
import { Header } from '../connection/names.js';
import { nextMessage, searchStream, storedMessage, streamBounds } from '../storage/streams.js';
import { followOutcomes, isUnprompted, lastWriteOf, logEnd, Outcome, writeSequenceOf } from './outcomes.js';
import { shortWriteId, writeIdOf } from './writes.js';

export interface WriteReference {
  readonly sequence: number;
  readonly id?: string;
}

export function writeLost(sequence: number): ProblemError {
  const detail = `NATS acknowledged write ${sequence}, and lost it before it was applied. Nothing was changed: send it again.`;
  return new ProblemError(problem(503, 'write-lost', detail));
}

/** Rejects a write whose id JetStream should have known. Whoever waits for it gets the first one's outcome. */
export function writeRepeated(revision: number): ProblemError {
  const detail = `A write with this id already has its outcome, at revision ${revision}. This one was not applied.`;
  return new ProblemError(problem(409, 'repeated-write', detail, { revision }));
}

/** The first outcome that names a write's sequence, if the log holds it. A correction repeats the last write's. */
export async function findOutcome(
  bus: Bus,
  dataset: Dataset,
  writeSequence: number,
): Promise<Outcome | undefined> {
  const stream = logStream(dataset);
  const bounds = await streamBounds(bus, stream);
  const isFor = (message: Message | undefined): message is Message =>
    message !== undefined && writeSequenceOf(message) === writeSequence && !isUnprompted(message);
  // Nearly always, a write and its outcome have the same sequence.
  let found =
    writeSequence >= bounds.first ? await storedMessage(bus, stream.name, writeSequence) : undefined;
  if (!isFor(found)) {
    const from = await searchStream(
      bus,
      stream.name,
      bounds,
      (message) => writeSequenceOf(message) >= writeSequence,
    );
    found = await nextMessage(bus, stream.name, from);
  }
  return isFor(found) ? new Outcome(bus, dataset, found) : undefined;
}

/**
 * Waits, where the write has a reused sequence and no outcome yet.
 * @param first The first outcome that names the write's sequence.
 */
export async function outcomeOfWrite(
  bus: Bus,
  dataset: Dataset,
  { sequence, id }: WriteReference,
  first: Outcome | undefined,
  signal: AbortSignal,
): Promise<Outcome | undefined> {
  if (id === undefined) return original(bus, dataset, first);
  const firstId = first?.message.header(Header.writeId);
  if (first && (firstId === id || firstId === shortWriteId(id))) return original(bus, dataset, first);
  const write = await storedMessage(bus, writeStream(dataset).name, sequence);
  if (write && writeIdOf(write) === shortWriteId(id))
    return original(bus, dataset, await byStamp(bus, dataset, write, signal));
  if (!first) return undefined;
  throw writeLost(sequence);
}

/** A write's outcome; `pending` while it has none, and nothing where it was trimmed from the log. */
export async function findWrite(
  bus: Bus,
  dataset: Dataset,
  sequence: number,
  id?: string,
): Promise<Outcome | 'pending' | undefined> {
  const end = await logEnd(bus, dataset);
  const stream = writeStream(dataset);
  if (sequence > end.writeSequence) {
    if (sequence <= (await streamBounds(bus, stream)).last) return 'pending';
    throw new CorollaryError(
      'not-found',
      'unknown-write',
      `The dataset "${dataset.name}" has had no write ${sequence}.`,
    );
  }
  const first = await findOutcome(bus, dataset, sequence);
  if (first && id !== undefined && first.message.header(Header.writeId) === shortWriteId(id))
    return original(bus, dataset, first);
  const write = await storedMessage(bus, stream.name, sequence);
  const firstStamp = first && lastWriteOf(first.message)?.stamp;
  const isSecond =
    write &&
    write.header(Header.placeholder) === undefined &&
    (!first ||
      (firstStamp === undefined
        ? writeIdOf(write) !== first.message.header(Header.writeId)
        : write.stamp > firstStamp));
  if (!isSecond) {
    if (first && id !== undefined) throw writeLost(sequence);
    return original(bus, dataset, first);
  }
  if (first && id === undefined) {
    const message = `NATS lost part of the write stream, and gave the number ${sequence} to two writes. Add ?id= with the write's id.`;
    throw new CorollaryError('conflict', 'ambiguous-write', message);
  }
  if (id !== undefined && writeIdOf(write) !== shortWriteId(id)) return undefined;
  if (write.stamp > (end.lastWrite?.stamp ?? (first ? 0 : Infinity))) return 'pending';
  return original(bus, dataset, await byStamp(bus, dataset, write));
}

/** With a signal, it waits for the outcome. */
async function byStamp(
  bus: Bus,
  dataset: Dataset,
  write: Message,
  signal?: AbortSignal,
): Promise<Outcome | undefined> {
  const stream = logStream(dataset);
  const bounds = await streamBounds(bus, stream);
  const hasReached = (outcome: Message): boolean => (lastWriteOf(outcome)?.stamp ?? 0) >= write.stamp;
  const after = (await searchStream(bus, stream.name, bounds, hasReached)) - 1;
  const range = { after, until: signal ? undefined : bounds.last, signal, onGap: () => undefined };
  for await (const outcome of followOutcomes(bus, dataset, { ...range, headersOnly: true })) {
    const { message } = outcome;
    if (!hasReached(message)) continue;
    return lastWriteOf(message)?.stamp === write.stamp && !isUnprompted(message) ? outcome : undefined;
  }
  signal?.throwIfAborted();
  return undefined;
}

/** For the rejection of a repeat, the outcome of the write that it repeats. */
async function original(
  bus: Bus,
  dataset: Dataset,
  outcome: Outcome | undefined,
): Promise<Outcome | undefined> {
  if (!outcome || outcome.isCommit) return outcome;
  const { code, revision } = await outcome.problem();
  if (code !== 'repeated-write') return outcome;
  const stored = await storedMessage(bus, logStream(dataset).name, revision as number);
  return stored && new Outcome(bus, dataset, stored);
}
