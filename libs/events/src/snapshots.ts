import { randomUUID } from 'node:crypto';
import { constants, createGunzip, createGzip } from 'node:zlib';
import { CorollaryError, type ByteSource } from '#rdf';
import { transformed } from './bodies.js';
import type { Bus } from './bus.js';
import { entryKey, type Catalog } from './catalog.js';
import type { Dataset } from './dataset.js';
import { Bucket } from './names.js';
import { ObjectBucket } from './object-bucket.js';
import type { LogPosition } from './state/index.js';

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

  /** Damage shows as an error, at the latest after the last chunk. */
  read({ object }: StoredSnapshot): AsyncIterable<Uint8Array> {
    return transformed(this.bucket.read(object), createGunzip({ chunkSize: ZLIB_CHUNK_BYTES }));
  }

  /** Lists the snapshot only after reading it back, and keeps the newest other one that still reads. */
  async save(position: LogPosition, commit: ByteSource): Promise<StoredSnapshot> {
    const object = `snapshot-${position.sequence}-${randomUUID()}`;
    const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: ZLIB_CHUNK_BYTES });
    await this.bucket.put(object, transformed(commit, gzip));
    const snapshot = { object, position, bytes: gzip.bytesWritten };
    if (!(await this.isIntact(snapshot))) throw new Error(`The snapshot ${object} did not read back whole.`);

    const entry = await this.catalog.entries.get<SnapshotList>(this.key);
    const earlier = entry?.value.snapshots ?? [];
    const snapshots: StoredSnapshot[] = [snapshot];
    for (const other of earlier) {
      if (snapshots.length < KEPT_SNAPSHOTS && (await this.isIntact(other))) snapshots.push(other);
    }
    const isNewest = earlier.every((other) => other.position.sequence <= position.sequence);
    if (!isNewest || !(await this.catalog.entries.swap(this.key, { snapshots }, entry?.revision))) {
      throw new Error('Another reasoner took a snapshot meanwhile.');
    }
    for (const other of earlier) if (!snapshots.includes(other)) await this.bucket.remove(other.object);
    return snapshot;
  }

  /** The position that every kept snapshot has passed, once there are enough of them. */
  async safePosition(): Promise<LogPosition | undefined> {
    return (await this.list()).at(KEPT_SNAPSHOTS - 1)?.position;
  }

  private async isIntact({ object }: StoredSnapshot): Promise<boolean> {
    try {
      const chunks = this.bucket.read(object);
      while (!(await chunks.next()).done);
      return true;
    } catch (error) {
      if (error instanceof CorollaryError) return false;
      throw error;
    }
  }
}
