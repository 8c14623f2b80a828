import type { Bus } from './bus.js';
import { logStream, writeStream, type Dataset } from './dataset.js';
import { follow } from './follow.js';
import { Bucket, Header } from './names.js';
import { ObjectBucket } from './object-bucket.js';
import { isRecordArchive, RecordHistory } from './record-history.js';
import type { Snapshots } from './snapshots.js';
import { searchStream, streamBounds, type StreamIdentity } from './streams.js';

/** Trims a dataset's streams, and removes the objects that nothing names any more. */
export class Retention {
  /** Per stream: how far it was scanned, and the last sequence that names each object. */
  private readonly scans = new Map<string, { scanned: number; references: Map<string, number> }>();

  constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
    private readonly snapshots: Snapshots,
    private readonly signal: AbortSignal,
  ) {}

  /** Keeps whatever is younger than `seconds`, inside the idempotency window, or needed after a kept snapshot. */
  async apply(seconds: number): Promise<void> {
    const { dataset } = this;
    const cutoff = new Date(Date.now() - Math.max(seconds, dataset.idempotencySeconds) * 1000);
    const safe = await this.snapshots.safePosition();
    if (safe) {
      await this.trim(writeStream(dataset), safe.writeSequence, cutoff);
      const history = new RecordHistory(this.bus, dataset);
      await this.trim(logStream(dataset), safe.sequence, cutoff, (first, last) =>
        history.archive(first, last),
      );
    }
    await this.removeUnreferenced(cutoff);
  }

  /** The message at `limit` itself stays, so the log always tells which write it has reached. */
  private async trim(
    stream: StreamIdentity,
    limit: number,
    cutoff: Date,
    archive?: (first: number, last: number) => Promise<void>,
  ): Promise<void> {
    const { first } = await streamBounds(this.bus, stream);
    const keepFrom = await searchStream(
      this.bus,
      stream.name,
      { first, last: limit - 1 },
      ({ time }) => time >= cutoff.getTime(),
    );
    if (keepFrom <= first) return;
    await archive?.(first, keepFrom - 1);
    await this.bus.manager.streams.purge(stream.name, { seq: keepFrom });
  }

  private async removeUnreferenced(cutoff: Date): Promise<void> {
    const { bus, dataset } = this;
    for (const name of [Bucket.uploads(dataset.name), Bucket.objects(dataset.name)]) {
      const bucket = new ObjectBucket(bus, name);
      await bucket.removeAbandonedChunks(cutoff);
      const old = (await bucket.list()).filter(({ time }) => time < cutoff);
      const kept = new Set((await this.snapshots.list()).map(({ object }) => object));
      const candidates = old.filter(
        (object) =>
          !kept.has(object.name) && !(name === Bucket.objects(dataset.name) && isRecordArchive(object.name)),
      );
      if (candidates.length === 0) continue;
      const named = [await this.references(writeStream(dataset)), await this.references(logStream(dataset))];
      for (const object of candidates) {
        if (!named.some((references) => references.has(`${name}/${object.name}`)))
          await bucket.remove(object.name);
      }
    }
  }

  private async references(stream: StreamIdentity): Promise<ReadonlyMap<string, number>> {
    const { signal } = this;
    const scan = this.scans.get(stream.name) ?? { scanned: 0, references: new Map<string, number>() };
    this.scans.set(stream.name, scan);
    const { first, last } = await streamBounds(this.bus, stream);
    const after = Math.max(scan.scanned, first - 1);
    for await (const message of follow(this.bus, { stream, after, until: last, headersOnly: true, signal })) {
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
