// Finds where to rebuild a dataset from, and tells a log that was trimmed from one that has lost something.
import { isExpected, messageOf, NewerFormatError, type LogPosition } from '#dataset';
import type { ByteSource } from '#rdf';
import type { Catalog } from '../catalog/catalog.js';
import { DamageError } from '../catalog/damage.js';
import { logStream, type Dataset } from '../catalog/dataset.js';
import { isBusError } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import type { StreamGapError } from '../storage/follow.js';
import { UnreadableObjectError } from '../storage/object-bucket.js';
import { streamBounds, type StreamBounds } from '../storage/streams.js';
import { Snapshots, type StoredSnapshot } from './snapshots.js';

export interface RecoveryTarget {
  /** Starts over from an empty dataset. */
  reset(): Promise<void> | void;
  load(snapshot: ByteSource, position: LogPosition): Promise<void>;
  warn(message: string): void;
}

/**
 * Includes every outcome that was acknowledged before the call, or throws.
 * @param reached A sequence that the log was known to have before the call.
 */
export async function logBounds(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  { signal, reached = 0 }: { signal?: AbortSignal; reached?: number } = {},
): Promise<StreamBounds> {
  const known = Math.max(reached, catalog.notes.heard(dataset, 'mark')?.sequence ?? 0);
  const bounds = await streamBounds(bus, logStream(dataset), signal);
  if (bounds.last >= known) return bounds;
  throw new DamageError(
    dataset,
    `The log of ${dataset.name} has gone backward: it ends at revision ${bounds.last}, but had reached ${known}.`,
  );
}

/** The same, held against all that the catalog knows of the log now. */
export async function checkedLogBounds(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  reached = 0,
): Promise<StreamBounds> {
  const mark = await catalog.notes.read(dataset, 'mark');
  const newest = (await new Snapshots(bus, catalog, dataset).list()).at(0);
  return logBounds(bus, catalog, dataset, {
    reached: Math.max(reached, mark?.sequence ?? 0, newest?.position.sequence ?? 0),
  });
}

/** Whether an error that came of reading stored bytes is about those bytes. */
export function isUnreadable(error: unknown): boolean {
  if (error instanceof NewerFormatError || isBusError(error)) return false;
  return isExpected(error) || String((error as NodeJS.ErrnoException).code).startsWith('Z_');
}

export function whyUnreadable(error: unknown): string {
  if (error instanceof UnreadableObjectError) return error.reason;
  return error instanceof DamageError ? error.finding : messageOf(error);
}

/** Loads the newest snapshot that reads, and returns it. With none, the target is left empty. */
export async function loadNewestSnapshot(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  target: RecoveryTarget,
): Promise<StoredSnapshot | undefined> {
  const snapshots = new Snapshots(bus, catalog, dataset);
  const tried = new Set<string>();
  const untried = ({ object }: StoredSnapshot): boolean => !tried.has(object);
  for (;;) {
    await target.reset();
    // Listed anew each time: one that does not read may just have been replaced.
    const snapshot = (await snapshots.list()).find(untried) ?? (await snapshots.stored()).find(untried);
    if (!snapshot) return undefined;
    tried.add(snapshot.object);
    try {
      await target.load(snapshots.read(snapshot), snapshot.position);
      return snapshot;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      target.warn(
        `The snapshot of ${dataset.name} at revision ${snapshot.position.revision} does not read: ${whyUnreadable(error)}`,
      );
    }
  }
}

/** Why the log does not go on from a state. The error stays as it is where a later snapshot leads past the gap. */
export async function explainGap(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  gap: StreamGapError,
): Promise<StreamGapError | DamageError> {
  const snapshots = new Snapshots(bus, catalog, dataset);
  const { first } = await checkedLogBounds(bus, catalog, dataset);
  const later = (await snapshots.list()).filter(({ position }) => position.sequence > gap.after);
  for (const snapshot of later) if (await snapshots.isIntact(snapshot)) return gap;
  if (gap.after === 0 && first > 1 && later.length > 0) return unrecoverable(dataset);
  return new DamageError(dataset, `The log of ${dataset.name} has lost revision ${gap.after + 1}.`);
}

export function unrecoverable(dataset: Dataset): DamageError {
  const { name } = dataset;
  return new DamageError(
    dataset,
    `The log of ${name} is trimmed, and none of its snapshots reads.`,
    'unrecoverable-dataset',
    `"corollary check ${name} --repair" rebuilds it if its writes are all there. Otherwise delete it, and restore it from a backup.`,
  );
}
