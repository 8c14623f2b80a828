import { randomUUID } from 'node:crypto';
import { FORMAT_VERSION, requireKnownFormat } from '#dataset';
import { CorollaryError } from '#rdf';
import { explainRefusal, isSequenceConflict, isStreamMissing, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { toNatsHeaders } from '../connection/message.js';
import { Header, Metadata } from '../connection/names.js';
import { bodyObject, collectText, packBody, unpackBody } from '../storage/bodies.js';
import { follow } from '../storage/follow.js';
import { ObjectBucket } from '../storage/object-bucket.js';
import { ensureStream, storedMessage, streamMetadata } from '../storage/streams.js';

const STREAM = 'COROLLARY_REGISTRY';
const SUBJECT = 'corollary.registry';
const BUCKET = 'COROLLARY_REGISTRY_OBJECTS';

/** A place in the registry's stream. Sequences of different streams can't be compared. */
export interface RegistryPosition {
  readonly streamId: string;
  readonly sequence: number;
}

/** The stream of changes to the ontology registry, as JSON. It is never trimmed. */
export class RegistryLog<Change> {
  constructor(private readonly bus: Bus) {}

  /** Changes whenever NATS may have restarted. */
  get connections(): number {
    return this.bus.connections;
  }

  /** Includes every change that was acknowledged before the call. Makes the stream if there is none. */
  async end(): Promise<RegistryPosition> {
    try {
      const { config, state } = await persist(() => this.bus.leaders.info(STREAM));
      requireKnownFormat(`The stream ${STREAM}`, Number(config.metadata?.[Metadata.format]));
      return { streamId: config.metadata?.[Metadata.id] ?? '', sequence: state.last_seq };
    } catch (error) {
      if (!isStreamMissing(error)) throw error;
    }
    await this.create().catch((error: unknown) => {
      throw explainRefusal(error, "to create the registry's streams");
    });
    return this.end();
  }

  /** The position of each later change, as it is made. */
  async *positionsAfter(
    { streamId, sequence: after }: RegistryPosition,
    signal: AbortSignal,
  ): AsyncGenerator<RegistryPosition> {
    const stream = { name: STREAM, id: streamId };
    const stamp = after === 0 ? undefined : (await storedMessage(this.bus, STREAM, after))?.stamp;
    for await (const { sequence } of follow(this.bus, { stream, after, stamp, headersOnly: true, signal }))
      yield { streamId, sequence };
  }

  async read(sequence: number): Promise<Change> {
    const stored = await storedMessage(this.bus, STREAM, sequence);
    if (!stored) {
      const message = `The stream ${STREAM} has lost its message ${sequence}. Restore the stream, or delete it and register again.`;
      throw new CorollaryError('unavailable', 'registry-damaged', message);
    }
    requireKnownFormat(`Message ${sequence} of ${STREAM}`, Number(stored.header(Header.format)));
    return JSON.parse(await collectText(unpackBody(this.bus, stored, [BUCKET]))) as Change;
  }

  /** Appends a change that was decided on the state at `after`. False if another has been appended since. */
  async append(change: Change, after: RegistryPosition): Promise<boolean> {
    const body = await packBody(this.bus, BUCKET, [Buffer.from(JSON.stringify(change))]);
    const id = randomUUID();
    const headers = {
      ...body.headers,
      [Header.contentType]: 'application/json',
      [Header.format]: String(FORMAT_VERSION),
    };
    try {
      await persist(() =>
        this.bus.jetstream.publish(SUBJECT, body.data, {
          msgID: id,
          headers: toNatsHeaders(headers),
          expect: { lastSequence: after.sequence },
        }),
      );
      return true;
    } catch (error) {
      if (!isSequenceConflict(error)) throw error;
    }
    // The message in the way is this very one, if its acknowledgement was lost and it was sent again.
    const winner = await storedMessage(this.bus, STREAM, after.sequence + 1);
    if (winner?.header(Header.messageId) === id) return true;
    const object = bodyObject(this.bus, body.headers[Header.body], [BUCKET]);
    if (winner) await object?.bucket.remove(object.name);
    return false;
  }

  private async create(): Promise<void> {
    await new ObjectBucket(this.bus, BUCKET).create();
    const config = { name: STREAM, subjects: [SUBJECT], metadata: streamMetadata(randomUUID()) };
    // Of two replicas that race, one is refused for its different id, and finds the stream on its second try.
    await ensureStream(this.bus, config).catch(() => ensureStream(this.bus, config));
  }
}
