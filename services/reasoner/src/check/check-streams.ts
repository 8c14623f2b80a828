import {
  bucketsOfDataset,
  checkedLogBounds,
  DamageError,
  inspectStream,
  logEnd,
  logStream,
  writeStream,
} from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';
import { writeStreamFault } from '../writes/write-cursor.js';
import type { Finding } from './findings.js';

/** Whether a dataset's four streams are there, running and as long as they were. Says if the log can be read. */
export async function checkStreams(
  context: LeaderContext,
  findings: Finding[],
  notes: string[],
): Promise<boolean> {
  const { bus, catalog, dataset } = context;
  const buckets = bucketsOfDataset(bus, dataset).map(({ stream }) => ({ name: stream, id: dataset.id }));
  const streams = [logStream(dataset), writeStream(dataset), ...buckets];
  const conditions = await Promise.all(streams.map((stream) => inspectStream(bus, stream)));
  const [log, writes, uploads, objects] = conditions;
  for (const [index, condition] of conditions.entries()) {
    const { name } = streams[index];
    if (condition === writes || condition.state === 'sound') continue;
    if (condition.state === 'stopped') {
      const isMendable = condition === uploads;
      const detail = `The stream ${name} has stopped on all its servers.${isMendable ? '' : ' Delete the dataset, and restore it from a backup.'}`;
      findings.push({ code: 'stream-stopped', detail, remedy: isMendable ? 'new-bucket' : 'none' });
    } else {
      const detail = `The stream ${name} was ${condition.state === 'missing' ? 'deleted' : 'made anew, and not by Corollary'}.`;
      findings.push({ code: 'stream-lost', detail, remedy: condition === log ? 'rebase' : 'new-bucket' });
    }
  }

  const mark = await catalog.notes.read(dataset, 'mark');
  const end = log.state === 'sound' ? await logEnd(bus, dataset) : undefined;
  const decided = Math.max(mark?.writeSequence ?? 0, end?.writeSequence ?? 0);
  // Asked again, since writes may have come and been decided meanwhile.
  const fault = writeStreamFault(
    context,
    writes.state === 'sound' ? await inspectStream(bus, writeStream(dataset)) : writes,
    decided,
  );
  if (fault !== undefined)
    findings.push({
      code: writes.state === 'stopped' ? 'stream-stopped' : 'stream-lost',
      detail: fault,
      remedy: 'new-write-stream',
    });
  const loss = await catalog.notes.read(dataset, 'loss');
  if (loss) notes.push(`${loss.time}: ${loss.detail}`);
  if (writes.holes > 0)
    notes.push(
      `The write stream lacks ${writes.holes} of its messages. Any that had no outcome yet was rejected as write-lost.`,
    );

  if (log.state !== 'sound') return false;
  if (log.holes > 0)
    findings.push({
      code: 'log-incomplete',
      detail: `The log lacks ${log.holes} of the revisions from ${log.first} to ${log.last}.`,
      remedy: 'rebase',
    });
  if (log.last > 0 && log.first > log.last)
    findings.push({
      code: 'log-incomplete',
      detail: `The log has lost all up to revision ${log.last}.`,
      remedy: 'rebase',
    });
  try {
    await checkedLogBounds(bus, catalog, dataset);
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
    findings.push({ code: 'log-behind', detail: error.finding, remedy: 'rebase' });
    return false;
  }
  return objects.state === 'sound' || objects.state === 'foreign';
}
