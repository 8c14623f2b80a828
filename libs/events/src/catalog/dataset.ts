import { nanos } from '@nats-io/transport-node';
import type { Settings } from '#dataset';
import { CorollaryError } from '#rdf';
import type { Bus } from '../connection/bus.js';
import { Bucket, Metadata, Stream, Subject } from '../connection/names.js';
import { ObjectBucket } from '../storage/object-bucket.js';
import { deleteStream, ensureStream, streamMetadata, type StreamIdentity } from '../storage/streams.js';

/** One creation of a dataset. Deleted and made again, it has the same name and another id. */
export interface Dataset {
  readonly name: string;
  readonly id: string;
  readonly state: 'creating' | 'active' | 'offline' | 'deleting';
  readonly createdAt: string;
  /** The settings at revision 0. Later ones are in the log. */
  readonly settings: Settings;
  /** For how long a write's id is remembered. */
  readonly idempotencySeconds: number;
}

/** Leaders never repeat an outcome's id, so remembering them would only take the server's memory. */
const LOG_ID_WINDOW_MS = 1000;

/** The key of an entry of the catalog that belongs to one creation of a dataset, and goes with it. */
export function entryKey(dataset: Dataset, part: string): string {
  return `of.${dataset.id}.${part}`;
}

export function writeStream({ name, id }: Dataset): StreamIdentity {
  return { name: Stream.writes(name), id };
}

export function logStream({ name, id }: Dataset): StreamIdentity {
  return { name: Stream.log(name), id };
}

export function bucketsOfDataset(bus: Bus, { name }: Dataset): ObjectBucket[] {
  return [Bucket.uploads(name), Bucket.objects(name)].map((bucket) => new ObjectBucket(bus, bucket));
}

/** The log also keeps the dataset's entry, for a catalog that loses it. */
export function createLog(bus: Bus, dataset: Dataset): Promise<string | undefined> {
  const { name, id } = dataset;
  return ensureStream(bus, {
    name: Stream.log(name),
    subjects: [Subject.commit(name), Subject.reject(name)],
    duplicate_window: nanos(LOG_ID_WINDOW_MS),
    deny_delete: true,
    metadata: { ...streamMetadata(id), [Metadata.entry]: JSON.stringify({ ...dataset, state: undefined }) },
  });
}

/** @param after The last sequence of an earlier write stream of this dataset. */
export function createWriteStream(
  bus: Bus,
  { name, id, idempotencySeconds }: Dataset,
  after = 0,
): Promise<string | undefined> {
  return ensureStream(bus, {
    name: Stream.writes(name),
    subjects: [Subject.write(name), Subject.admin(name)],
    duplicate_window: nanos(idempotencySeconds * 1000),
    deny_delete: true,
    metadata: streamMetadata(id),
    ...(after > 0 && { first_seq: after + 1 }),
  });
}

/** Can be repeated. The write stream comes last, so no write is taken before it can have an outcome. */
export async function createStreams(bus: Bus, dataset: Dataset): Promise<void> {
  const { name, id } = dataset;
  const requireOurs = (stream: string) => (found: string | undefined) => {
    if (found === id) return;
    const message = `NATS already has a stream ${stream}, which no dataset owns. If the catalog has lost that dataset, "corollary check ${name} --repair" brings it back. Otherwise remove the stream, or choose another name.`;
    throw new CorollaryError('conflict', 'stream-exists', message);
  };
  // All must have ended before a failure is cleared up.
  const results = await Promise.allSettled([
    createLog(bus, dataset).then(requireOurs(Stream.log(name))),
    ...bucketsOfDataset(bus, dataset).map((bucket) =>
      bucket.create(streamMetadata(id)).then(requireOurs(bucket.stream)),
    ),
  ]);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
  await createWriteStream(bus, dataset).then(requireOurs(Stream.writes(name)));
}

/** Can be repeated. Leaves alone the streams of another dataset of the same name. */
export async function deleteStreams(bus: Bus, dataset: Dataset): Promise<void> {
  const { name, id } = dataset;
  const streams = [
    Stream.writes(name),
    Stream.log(name),
    ...bucketsOfDataset(bus, dataset).map(({ stream }) => stream),
  ];
  for (const stream of streams) await deleteStream(bus, { name: stream, id });
}
