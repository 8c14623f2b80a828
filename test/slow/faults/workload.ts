// Publishers, readers and a consumer that keep going through faults, and note all that they were told.
import { setTimeout as delay } from 'node:timers/promises';
import { call, expand, serverSentEvents } from '../../support/dataset.js';

const NODES = 8;
const THINK_MS = 30;
const REQUEST_TIMEOUT_MS = 20_000;

export function seededRandom(seed: number) {
  let state = seed >>> 0 || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return {
    below: (limit: number) => Math.floor(next() * limit),
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}

/** Each write leaves a new blank node as its mark, so one that is applied twice leaves two. */
function randomWrite(id: string, random) {
  const edge = () => expand(`:n${random.below(NODES)} :parent :n${random.below(NODES)} .`);
  const kind = random.below(100);
  const write = { id, deletes: [edge(), edge(), edge(), edge()], adds: [edge()], isMalformed: kind < 5 };
  const padding = kind === 99 ? `\n#${'-'.repeat(1_100_000)}` : '';
  const add = `${write.adds.join('\n')}\n${expand(`[] :markOf "${id}" .`)}${write.isMalformed ? ' oops' : ''}`;
  return {
    ...write,
    body: JSON.stringify({ delete: write.deletes.join('\n'), add }),
    padded: JSON.stringify({ delete: write.deletes.join('\n'), add: add + padding }),
  };
}

export class Workload {
  /** Every write that was sent, by id. An acknowledged one has `acknowledged`, with its revision where known. */
  readonly writes = new Map();
  readonly staleReads = [];
  readonly consumed = [];
  /** By publisher. */
  readonly lastFailures = new Map();
  reads = 0;
  /** How many writes HTTP publishers have had answered. */
  answered = 0;
  private isPublishing = true;
  private readonly consuming = new AbortController();
  private readonly loops = [];
  private consumer;

  constructor(
    private readonly name: string,
    private readonly ingestUrls: string[],
    private readonly nats,
    private readonly seed: number,
  ) {}

  start() {
    for (const index of [0, 1]) {
      this.loops.push(this.publish(`http${index}`, seededRandom(this.seed * 10 + index + 1), this.overHttp));
      this.loops.push(this.publish(`nats${index}`, seededRandom(this.seed * 10 + index + 3), this.overNats));
    }
    this.consumer = this.consume(seededRandom(this.seed * 10 + 5));
    return this;
  }

  async stopPublishing() {
    this.isPublishing = false;
    await Promise.all(this.loops);
  }

  async stop() {
    await this.stopPublishing();
    this.consuming.abort();
    await this.consumer;
  }

  private async publish(publisher, random, send) {
    for (let number = 0; this.isPublishing; number++) {
      const { padded, body, ...write } = randomWrite(`${publisher}-${number}`, random);
      this.writes.set(write.id, write);
      // A publisher that is not told the outcome sends the same write again, as the manual says to.
      while (this.isPublishing && !write.acknowledged) {
        await send
          .call(this, write, { padded, body }, random)
          .catch((error) => this.lastFailures.set(publisher, `${new Date().toISOString()} ${error}`));
        await delay(random.below(2 * THINK_MS));
      }
    }
  }

  private async overHttp(write, { padded }, random) {
    const url = () => `${random.pick(this.ingestUrls)}/${this.name}`;
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
    const headers = { 'Idempotency-Key': write.id };
    const { status, revision, text } = await call(`${url()}/patch`, {
      method: 'POST',
      type: 'application/json',
      body: padded,
      headers,
      signal,
    });
    if (status >= 500 || status === 429) throw new Error(text);
    write.acknowledged = { status, revision };
    this.answered++;
    if (status !== 200) return;

    const query = encodeURIComponent(expand(`ASK { ?mark :markOf "${write.id}" }`));
    const read = await call(`${url()}/sparql?query=${query}`, { signal });
    if (read.status !== 200) return;
    this.reads++;
    if (!read.json.boolean || read.revision < revision)
      this.staleReads.push({ id: write.id, revision, read: read.revision });
  }

  private async overNats(write, { body }) {
    await this.nats.publish(`corollary.write.${this.name}`, body, {
      'Nats-Msg-Id': write.id,
      'Content-Type': 'application/json',
    });
    write.acknowledged = {};
  }

  private async consume(random) {
    const { signal } = this.consuming;
    while (!signal.aborted) {
      try {
        const headers = { accept: 'text/event-stream', 'last-event-id': String(this.consumed.at(-1) ?? 0) };
        const response = await fetch(`${random.pick(this.ingestUrls)}/${this.name}/changes`, {
          headers,
          signal,
        });
        for await (const { id } of serverSentEvents(response)) this.consumed.push(id);
      } catch {
        // It resumes, as a browser would.
      }
      await delay(THINK_MS);
    }
  }
}
