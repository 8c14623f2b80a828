/**
 * Trims a dataset's streams, and removes the objects that nothing needs any more.
 *
 * It may be slow, cut off, or running in a leader that has been replaced. So it removes only what is shown to be dead
 * by facts that stay true: that the log is past an outcome, that a later snapshot is listed, that a whole scan found no
 * message naming an object. Age alone decides only about an upload that no message has named within the retention.
 */
import { bucketsOfDataset, logStream, writeStream, type Dataset } from '../catalog/dataset.js';
import { persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import type { Message } from '../connection/message.js';
import { Bucket, Header, ObjectName } from '../connection/names.js';
import { follow } from '../storage/follow.js';
import type { ObjectBucket } from '../storage/object-bucket.js';
import { searchStream, storedMessage, streamBounds, type StreamIdentity } from '../storage/streams.js';
import type { Snapshots } from './snapshots.js';

export class Retention {
  /** Per stream: how far it was scanned, and the last sequence that names each object. */
  private readonly scans = new Map<string, { scanned: number; references: Map<string, number> }>();

  /** @param history Keeps the record events of the outcomes that are trimmed. */
  constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
    private readonly snapshots: Snapshots,
    private readonly history: { archive(first: number, last: number, hasRecords: boolean): Promise<void> },
    private readonly signal: AbortSignal,
  ) {}

  /**
   * Keeps whatever is younger than `seconds`, inside the idempotency window, or needed after a kept snapshot.
   * @param decided The stamp of the last write that has an outcome.
   */
  async apply(seconds: number, decided: number): Promise<void> {
    const { bus, dataset } = this;
    const cutoff = Date.now() - Math.max(seconds, dataset.idempotencySeconds) * 1000;
    const safe = await this.snapshots.safePosition();
    if (safe) {
      const needed = Math.min(decided, safe.lastWrite?.stamp ?? Infinity);
      await this.trim(
        writeStream(dataset),
        safe.writeSequence,
        ({ time, stamp }) => time >= cutoff || stamp >= needed,
      );
      const archive = (first: number, last: number): Promise<void> =>
        this.history.archive(first, last, safe.recordsFrom !== undefined);
      await this.trim(logStream(dataset), safe.sequence, ({ time }) => time >= cutoff, archive);
    }
    const [uploads, objects] = bucketsOfDataset(bus, dataset);
    // A publisher can stop the uploads, which must not keep the other bucket from being swept.
    await this.sweep(uploads, cutoff).finally(() => this.sweep(objects, cutoff));
  }

  /** The message at `limit` itself stays, so the log always tells which write it has reached. */
  private async trim(
    stream: StreamIdentity,
    limit: number,
    isKept: (message: Message) => boolean,
    archive?: (first: number, last: number) => Promise<void>,
  ): Promise<void> {
    const { first, last } = await streamBounds(this.bus, stream);
    const keepFrom = await searchStream(
      this.bus,
      stream.name,
      { first, last: Math.min(limit, last) - 1 },
      isKept,
    );
    // A purge up to sequence 1 would take everything.
    if (keepFrom <= Math.max(first, 1)) return;
    await archive?.(first, keepFrom - 1);
    this.signal.throwIfAborted();
    await persist(() => this.bus.manager.streams.purge(stream.name, { seq: keepFrom }));
  }

  private async sweep(bucket: ObjectBucket, cutoff: number): Promise<void> {
    // In this order, an object that is finished meanwhile is either listed or not yet judged dead.
    const isDead = await this.judge(bucket);
    const chunksIds = await bucket.chunksIds();
    const owned = new Set<string | undefined>();
    let named: ReadonlyMap<string, number>[] | undefined;
    for (const object of await bucket.list()) {
      let isGoing = object.time < cutoff && !(this.isOurs(bucket) && ObjectName.archiveRange(object.name));
      if (isGoing) {
        const verdict = await isDead(object.name);
        if (verdict === undefined)
          named ??= [
            await this.references(writeStream(this.dataset)),
            await this.references(logStream(this.dataset)),
          ];
        isGoing = verdict ?? !named?.some((references) => references.has(`${bucket.name}/${object.name}`));
      }
      if (isGoing) await bucket.forget(object);
      else owned.add(object.chunksId);
    }
    for (const id of chunksIds) {
      if (owned.has(id) || (await isDead(id)) === false) continue;
      if (((await bucket.chunksTime(id)) ?? Infinity) < cutoff) await bucket.removeChunks(id);
    }
  }

  /** Says from an object's name, or its chunks' id, whether it can never be needed. Only some names tell. */
  private async judge(bucket: ObjectBucket): Promise<(name: string) => Promise<boolean | undefined>> {
    if (!this.isOurs(bucket)) return () => Promise.resolve(undefined);
    const log = logStream(this.dataset);
    const { first, last } = await streamBounds(this.bus, log);
    const listed = await this.snapshots.list();
    return async (name) => {
      const snapshot = ObjectName.snapshotSequence(name);
      if (snapshot !== undefined) {
        const isListed = listed.some(({ object }) => name.startsWith(object));
        return !isListed && snapshot < (listed.at(0)?.position.sequence ?? 0);
      }
      const outcome = ObjectName.outcomeSequence(name);
      if (outcome !== undefined) {
        if (outcome < first || outcome > last) return outcome < first;
        const message = await storedMessage(this.bus, log.name, outcome);
        const reference = message?.header(Header.body);
        return (
          message !== undefined &&
          (reference === undefined || !`${bucket.name}/${name}`.startsWith(reference))
        );
      }
      const archive = ObjectName.archiveRange(name);
      return archive && archive.last < first;
    };
  }

  /** Publishers choose the names in the other bucket, so those tell nothing. */
  private isOurs({ name }: ObjectBucket): boolean {
    return name === Bucket.objects(this.dataset.name);
  }

  private async references(stream: StreamIdentity): Promise<ReadonlyMap<string, number>> {
    const { signal } = this;
    const scan = this.scans.get(stream.name) ?? { scanned: 0, references: new Map<string, number>() };
    this.scans.set(stream.name, scan);
    const { first, last } = await streamBounds(this.bus, stream);
    const range = { after: Math.max(scan.scanned, first - 1), until: last };
    const options = { stream, ...range, headersOnly: true, signal, onGap: () => undefined };
    for await (const message of follow(this.bus, options)) {
      const reference = message.header(Header.body);
      if (reference !== undefined) scan.references.set(reference, message.sequence);
    }
    // A scan that was cut short has missed references.
    signal.throwIfAborted();
    scan.scanned = last;
    for (const [reference, sequence] of scan.references)
      if (sequence < first) scan.references.delete(reference);
    return scan.references;
  }
}
