import { nanos } from '@nats-io/transport-node';
import type { Bus } from './bus.js';
import { Bucket, Stream, Subject } from './names.js';
import { ObjectBucket } from './object-bucket.js';
import type { Settings } from './state/index.js';
import { deleteStream, ensureStream, streamMetadata, type StreamIdentity } from './streams.js';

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

export function writeStream({ name, id }: Dataset): StreamIdentity {
  return { name: Stream.writes(name), id };
}

export function logStream({ name, id }: Dataset): StreamIdentity {
  return { name: Stream.log(name), id };
}

/** Can be repeated. The write stream comes last, so no write is taken before it can have an outcome. */
export async function createStreams(bus: Bus, { name, id, idempotencySeconds }: Dataset): Promise<void> {
  const metadata = streamMetadata(id);
  await Promise.all([
    new ObjectBucket(bus, Bucket.uploads(name)).create(metadata),
    new ObjectBucket(bus, Bucket.objects(name)).create(metadata),
    ensureStream(bus, {
      name: Stream.log(name),
      subjects: [Subject.commit(name), Subject.reject(name)],
      duplicate_window: nanos(LOG_ID_WINDOW_MS),
      deny_delete: true,
      metadata,
    }),
  ]);
  await ensureStream(bus, {
    name: Stream.writes(name),
    subjects: [Subject.write(name), Subject.admin(name)],
    duplicate_window: nanos(idempotencySeconds * 1000),
    deny_delete: true,
    metadata,
  });
}

/** Can be repeated. Leaves alone the streams of a later dataset of the same name. */
export async function deleteStreams(bus: Bus, { name, id }: Dataset): Promise<void> {
  const buckets = [Bucket.uploads(name), Bucket.objects(name)].map((bucket) => new ObjectBucket(bus, bucket));
  const streams = [Stream.writes(name), Stream.log(name), ...buckets.map(({ stream }) => stream)];
  for (const stream of streams) await deleteStream(bus, { name: stream, id });
}
