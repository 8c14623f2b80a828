import { CorollaryError, type ByteSource } from '#rdf';
import type { Bus } from './bus.js';
import type { Catalog } from './catalog.js';
import { logStream, type Dataset } from './dataset.js';
import { Snapshots, type StoredSnapshot } from './snapshots.js';
import { messageOf, NewerFormatError, type LogPosition } from './state/index.js';
import { streamBounds } from './streams.js';

export interface RecoveryTarget {
  /** Starts over from an empty dataset. */
  reset(): Promise<void> | void;
  load(snapshot: ByteSource, position: LogPosition): Promise<void>;
  warn(message: string): void;
}

/**
 * Brings a target to the best point from which the log goes on: the newest snapshot that reads, else the
 * beginning. Returns that snapshot.
 */
export async function loadNewestSnapshot(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  target: RecoveryTarget,
): Promise<StoredSnapshot | undefined> {
  const snapshots = new Snapshots(bus, catalog, dataset);
  const { first } = await streamBounds(bus, logStream(dataset));
  for (const snapshot of await snapshots.list()) {
    await target.reset();
    try {
      await target.load(snapshots.read(snapshot), snapshot.position);
      return snapshot;
    } catch (error) {
      if (error instanceof NewerFormatError) throw error;
      target.warn(
        `The snapshot of ${dataset.name} at revision ${snapshot.position.revision} does not read: ${messageOf(error)}`,
      );
    }
  }
  await target.reset();
  if (first === 1) return undefined;
  const message = `The log of ${dataset.name} is trimmed, and none of its snapshots reads. Restore it from a backup.`;
  throw new CorollaryError('unavailable', 'unrecoverable-dataset', message);
}
