import type { StampedWrite } from '#dataset';
import { follow, followStopped, writeStream, type Message, type StreamCondition } from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';
import { resumePoint } from '../writes/write-cursor.js';

/** What a write stream in any condition still holds after a write, up to its present end. */
export async function* survivingWrites(
  context: LeaderContext,
  condition: StreamCondition,
  lastWrite: StampedWrite,
  signal: AbortSignal,
): AsyncGenerator<Message> {
  const { bus, dataset } = context;
  const { name } = writeStream(dataset);
  if (condition.state === 'stopped') yield* followStopped(bus, name, lastWrite.sequence, condition.last);
  else if (condition.state !== 'missing') {
    const { after } = await resumePoint(context, condition, lastWrite);
    yield* follow(bus, { stream: { name }, after, until: condition.last, signal, onGap: () => undefined });
  }
  signal.throwIfAborted();
}
