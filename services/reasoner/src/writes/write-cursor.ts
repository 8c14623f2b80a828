/**
 * Finds where a new leader must go on reading the write stream: normally just after the last write with an outcome.
 *
 * A damaged stream may have lost its last messages, and NATS then gives their sequence numbers to new writes. Those
 * are told from the old ones by their stamps (the time at which NATS stored them), and decided as usual, but their
 * outcomes repeat the highest write sequence so far. To end that soon, the gap is filled with empty placeholders.
 */
import { Logger } from '@nestjs/common';
import type { OutcomePlace, StampedWrite } from '#dataset';
import {
  DamageError,
  Header,
  isSequenceConflict,
  logStream,
  persist,
  searchStream,
  Snapshots,
  storedMessage,
  streamBounds,
  Subject,
  toNatsHeaders,
  writeIdOf,
  writeStream,
  type StreamBounds,
  type StreamCondition,
} from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';

/** Each is a publish that waits for the disk. Past this, making the stream anew is much quicker. */
export const MAX_PLACEHOLDERS = 20_000;
const PLACEHOLDERS_AT_ONCE = 256;
/** How far the clocks of two servers may differ. */
const CLOCK_SKEW_MICROSECONDS = 5e6;

const logger = new Logger('leader');

/** The first release kept no stamps. Its last write is known by its id, or else by being older than its outcome or snapshot. */
export async function lastWriteAt(
  { bus, catalog, dataset }: LeaderContext,
  place: OutcomePlace,
  isReadable = true,
): Promise<StampedWrite> {
  const { lastWrite, writeSequence: sequence } = place;
  if (lastWrite || sequence === 0) return lastWrite ?? { sequence, stamp: 0 };
  const { name } = writeStream(dataset);
  const outcome = await storedMessage(bus, logStream(dataset).name, place.sequence);
  const write = isReadable ? await storedMessage(bus, name, sequence) : undefined;
  const isSame =
    write?.header(Header.messageId) !== undefined && writeIdOf(write) === outcome?.header(Header.writeId);
  if (isSame) return { sequence, stamp: write.stamp };
  const decidedAt =
    outcome?.time ?? (await new Snapshots(bus, catalog, dataset).timeAt(place.sequence)) ?? Date.now();
  const latest = Math.ceil(decidedAt * 1000) + (bus.leaders.isReplicated(name) ? CLOCK_SKEW_MICROSECONDS : 0);
  return { sequence, stamp: Math.min(latest, write?.stamp ?? Infinity) };
}

/** The sequence after which the undecided writes lie, and whether the stream has lost the last decided one. */
export async function resumePoint(
  { bus, dataset }: LeaderContext,
  bounds: StreamBounds,
  { sequence, stamp }: StampedWrite,
): Promise<{ after: number; hasLost: boolean }> {
  if (sequence === 0) return { after: 0, hasLost: false };
  const { name } = writeStream(dataset);
  const stored = sequence <= bounds.last ? await storedMessage(bus, name, sequence) : undefined;
  const isRewound = sequence > bounds.last || (stored !== undefined && stored.stamp > stamp);
  if (!isRewound) return { after: sequence, hasLost: !stored };
  const range = { first: bounds.first, last: Math.min(sequence, bounds.last) };
  return { after: (await searchStream(bus, name, range, (write) => write.stamp > stamp)) - 1, hasLost: true };
}

/** Why no leader can take writes from this stream, if that is so. */
export function writeStreamFault(
  { dataset }: LeaderContext,
  { state, last }: StreamCondition,
  decided: number,
): string | undefined {
  const { name } = writeStream(dataset);
  if (state === 'missing') return `The stream ${name} was deleted.`;
  if (state === 'foreign') return `The stream ${name} was made anew, and not by Corollary.`;
  if (state === 'stopped')
    return `The stream ${name} has stopped on all its servers, as it does after a publish with a wrong Nats-Expected-Last-Msg-Id.`;
  if (decided - last <= MAX_PLACEHOLDERS) return undefined;
  return `The stream ${name} has gone backward: it ends at write ${last}, but had reached ${decided}.`;
}

export function requireUsableWrites(
  context: LeaderContext,
  condition: StreamCondition,
  decided: number,
): void {
  const fault = writeStreamFault(context, condition, decided);
  if (fault !== undefined) throw new DamageError(context.dataset, fault);
}

/** Makes the write stream fit to go on from a place of the log, and returns the sequence after which to read. */
export async function resumeWrites(
  context: LeaderContext,
  condition: StreamCondition,
  decided: number,
  lastWrite: StampedWrite,
): Promise<number> {
  const { catalog, dataset } = context;
  requireUsableWrites(context, condition, decided);
  const { after, hasLost } = await resumePoint(context, condition, lastWrite);
  if (hasLost && !(await isNoted(context, lastWrite))) {
    const lost =
      after < lastWrite.sequence ? `its messages ${after + 1} to ${decided}` : `its message ${after}`;
    const detail = `The write stream of ${dataset.name} had lost ${lost}. No commit is lost. Writes that had no outcome yet may be gone.`;
    await catalog.notes.put(dataset, 'loss', {
      time: new Date().toISOString(),
      detail,
      stamp: lastWrite.stamp,
    });
    logger.warn(detail);
  }
  if (condition.last < decided) await fillUpTo(context, decided);
  return after;
}

async function isNoted({ catalog, dataset }: LeaderContext, { stamp }: StampedWrite): Promise<boolean> {
  return (await catalog.notes.read(dataset, 'loss'))?.stamp === stamp;
}

/** Each placeholder expects its place, so none lands beyond `end`, whoever else publishes. */
async function fillUpTo({ bus, dataset }: LeaderContext, end: number): Promise<void> {
  const place = (after: number): Promise<unknown> => {
    const headers = toNatsHeaders({
      [Header.placeholder]: 'true',
      'Nats-Expected-Last-Sequence': String(after),
    });
    return bus.publish(Subject.admin(dataset.name), new Uint8Array(), headers).catch((error: unknown) => {
      if (!isSequenceConflict(error)) throw error;
    });
  };
  for (;;) {
    const { last } = await streamBounds(bus, writeStream(dataset));
    if (last >= end) return;
    const length = Math.min(end - last, PLACEHOLDERS_AT_ONCE);
    await persist(() => Promise.all(Array.from({ length }, (_, index) => place(last + index))));
  }
}
