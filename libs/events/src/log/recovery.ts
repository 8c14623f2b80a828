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

/** Reads one dataset's log and snapshots for whoever rebuilds the dataset from them. */
export class Recovery {
  private readonly snapshots: Snapshots;

  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly dataset: Dataset,
  ) {
    this.snapshots = new Snapshots(bus, catalog, dataset);
  }

  /**
   * Includes every outcome that was acknowledged before the call, or throws.
   * @param reached A sequence that the log was known to have before the call.
   */
  async logBounds(reached = 0, signal?: AbortSignal): Promise<StreamBounds> {
    const { bus, catalog, dataset } = this;
    const known = Math.max(reached, catalog.notes.heard(dataset, 'mark')?.sequence ?? 0);
    const bounds = await streamBounds(bus, logStream(dataset), signal);
    if (bounds.last >= known) return bounds;
    const finding = `The log of ${dataset.name} has gone backward: it ends at revision ${bounds.last}, but had reached ${known}.`;
    throw new DamageError(dataset, finding);
  }

  /** The same, held against all that the catalog knows of the log now. */
  async checkedLogBounds(reached = 0): Promise<StreamBounds> {
    const mark = await this.catalog.notes.read(this.dataset, 'mark');
    const newest = (await this.snapshots.list()).at(0);
    return this.logBounds(Math.max(reached, mark?.sequence ?? 0, newest?.position.sequence ?? 0));
  }

  /** Loads the newest snapshot that reads, and returns it. With none, the target is left empty. */
  async loadNewestSnapshot(target: RecoveryTarget): Promise<StoredSnapshot | undefined> {
    const { snapshots, dataset } = this;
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
  async explainGap(gap: StreamGapError): Promise<StreamGapError | DamageError> {
    const { snapshots, dataset } = this;
    const { first } = await this.checkedLogBounds();
    const later = (await snapshots.list()).filter(({ position }) => position.sequence > gap.after);
    for (const snapshot of later) if (await snapshots.isIntact(snapshot)) return gap;
    if (gap.after === 0 && first > 1 && later.length > 0) return unrecoverable(dataset);
    return new DamageError(dataset, `The log of ${dataset.name} has lost revision ${gap.after + 1}.`);
  }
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

export function unrecoverable(dataset: Dataset): DamageError {
  const { name } = dataset;
  return new DamageError(
    dataset,
    `The log of ${name} is trimmed, and none of its snapshots reads.`,
    'unrecoverable-dataset',
    `"corollary check ${name} --repair" rebuilds it if its writes are all there. Otherwise delete it, and restore it from a backup.`,
  );
}
