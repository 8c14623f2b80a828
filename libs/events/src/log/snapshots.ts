import { constants, createGunzip, createGzip } from 'node:zlib';
import type { LogPosition } from '#dataset';
import type { ByteSource } from '#rdf';
import type { Catalog } from '../catalog/catalog.js';
import { entryKey, type Dataset } from '../catalog/dataset.js';
import { isStreamMissing, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Bucket, ObjectName } from '../connection/names.js';
import { transformed } from '../storage/bodies.js';
import { ObjectBucket } from '../storage/object-bucket.js';

/** A dataset at one position of its log: a gzipped commit in the Object Store, with a SHA-256 checksum. */
export interface StoredSnapshot {
  readonly object: string;
  readonly position: LogPosition;
  /** Before compression. */
  readonly bytes: number;
}

interface SnapshotList {
  readonly snapshots: readonly StoredSnapshot[];
}

/** The newer one may turn out damaged, so the log is trimmed only up to the older. */
const KEPT_SNAPSHOTS = 2;
const POSITION = 'corollary.position';
const ZLIB_CHUNK_BYTES = 512 * 1024;

export class Snapshots {
  private readonly bucket: ObjectBucket;
  private readonly key: string;

  constructor(
    bus: Bus,
    private readonly catalog: Catalog,
    dataset: Dataset,
  ) {
    this.bucket = new ObjectBucket(bus, Bucket.objects(dataset.name));
    this.key = entryKey(dataset, 'snapshots');
  }

  /** Newest first. */
  async list(): Promise<readonly StoredSnapshot[]> {
    return (await this.catalog.entries.get<SnapshotList>(this.key))?.value.snapshots ?? [];
  }

  /** Those in the bucket, newest first, for when the catalog has lost its list. */
  async stored(): Promise<StoredSnapshot[]> {
    const names = await this.bucket.names().catch((error: unknown) => {
      if (isStreamMissing(error)) return [];
      throw error;
    });
    const found: StoredSnapshot[] = [];
    for (const object of names.filter((name) => ObjectName.snapshotSequence(name) !== undefined)) {
      const position = (await this.bucket.find(object))?.metadata[POSITION];
      if (position !== undefined)
        found.push({ object, position: JSON.parse(position) as LogPosition, bytes: 0 });
    }
    return found.sort((left, right) => right.position.sequence - left.position.sequence);
  }

  /** When the listed snapshot at a sequence was stored, in milliseconds since 1970. */
  async timeAt(sequence: number): Promise<number | undefined> {
    const snapshot = (await this.list()).findLast(({ position }) => position.sequence === sequence);
    return snapshot && (await this.bucket.find(snapshot.object))?.time;
  }

  /** Damage shows as an error, at the latest after the last chunk. */
  read({ object }: StoredSnapshot): AsyncIterable<Uint8Array> {
    return transformed(this.bucket.read(object), createGunzip({ chunkSize: ZLIB_CHUNK_BYTES }));
  }

  /** Lists the snapshot only after reading it back, and keeps the newest other one that still reads. */
  async save(position: LogPosition, commit: ByteSource): Promise<StoredSnapshot> {
    const object = ObjectName.snapshot(position.sequence);
    const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: ZLIB_CHUNK_BYTES });
    await this.bucket.put(object, transformed(commit, gzip), { [POSITION]: JSON.stringify(position) });
    const snapshot = { object, position, bytes: gzip.bytesWritten };
    if (!(await this.isIntact(snapshot))) throw new Error(`The snapshot ${object} did not read back whole.`);

    const entry = await this.catalog.entries.get<SnapshotList>(this.key);
    const earlier = entry?.value.snapshots ?? [];
    const snapshots: StoredSnapshot[] = [snapshot];
    for (const other of earlier) {
      if (snapshots.length < KEPT_SNAPSHOTS && (await this.isIntact(other))) snapshots.push(other);
    }
    const isNewest = earlier.every((other) => other.position.sequence <= position.sequence);
    if (isNewest) await persist(() => this.catalog.entries.swap(this.key, { snapshots }, entry?.revision));
    // A swap whose acknowledgement was lost fails when it is repeated, so the list has the last word.
    if ((await this.list()).at(0)?.object !== object)
      throw new Error('Another reasoner took a snapshot meanwhile.');
    for (const other of earlier) if (!snapshots.includes(other)) await this.bucket.remove(other.object);
    return snapshot;
  }

  /** For snapshots that read, but are wrong. */
  async discard(objects: readonly string[]): Promise<void> {
    if (objects.length === 0) return;
    const snapshots = (await this.list()).filter(({ object }) => !objects.includes(object));
    await persist(() => this.catalog.entries.put(this.key, { snapshots }));
    for (const object of objects) await this.bucket.remove(object);
  }

  /** The position that every kept snapshot has passed, once there are enough of them and all are whole. */
  async safePosition(): Promise<LogPosition | undefined> {
    const listed = await this.list();
    return (await this.areWhole(listed)) ? listed.at(KEPT_SNAPSHOTS - 1)?.position : undefined;
  }

  async areWhole(snapshots: readonly StoredSnapshot[]): Promise<boolean> {
    for (const { object } of snapshots) if (!(await this.bucket.isWhole(object))) return false;
    return true;
  }

  isIntact({ object }: StoredSnapshot): Promise<boolean> {
    return this.bucket.isIntact(object);
  }
}
