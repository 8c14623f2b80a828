// Publishers and readers that keep going through faults, and note all that they were told.
import { setTimeout as delay } from 'node:timers/promises';
import { call, expand } from '../../support/dataset.js';
import { patch, randomPatch, randomRecord, RECORD_IDS } from './writes.js';

/** Streams are trimmed only after the window, so it is short; and yet it outlasts the longest outage. */
export const IDEMPOTENCY_SECONDS = 15;
const RETRY_FOR_MS = 11_000;
const THINK_MS = 250;
const REQUEST_TIMEOUT_MS = 15_000;
/** A client whose request hangs for so long sends the next beside it, so the end of an outage shows at once. */
const PATIENCE_MS = 600;
const TRY_AGAIN = [429, 503, 507];

export class Workload {
  /** Every write that was sent, by id. An acknowledged one has `acknowledged`, with its revision where known. */
  readonly writes = new Map();
  /** Each with its `floor`: the newest write that it had to show, of those acknowledged before it began. */
  readonly reads = [];
  readonly wrongAnswers = [];
  /** By client. */
  readonly lastFailures = new Map();
  /** When the latest request that succeeded was sent: for `write`, and for the reads at each ingest. */
  private readonly successes = new Map<string, number>();
  /** By record id, and `patch` for the rest. */
  private readonly floors = new Map();
  private readonly pendingWrites = new Set();
  private readonly stopping = new AbortController();
  private readonly loops = [];
  private isHeld = false;
  private count = 0;

  constructor(
    private readonly name: string,
    private readonly ingestUrls: string[],
    private readonly nats,
    private readonly random,
  ) {}

  start({ records }) {
    const publish = (prefix, make, send) =>
      this.repeat((random) => !this.isHeld && this.publish(make(this.nextId(prefix), random), send, random));
    publish('http', randomPatch, this.overHttp);
    publish('http', randomPatch, this.overHttp);
    publish('nats', randomPatch, this.overNats);
    if (records) publish('record', randomRecord, this.overHttp);
    for (const url of this.ingestUrls)
      this.repeat((random) =>
        this.read(url, records && random.below(3) === 0 ? random.pick(RECORD_IDS) : 'patch'),
      );
    return this;
  }

  /** Whether a write, and a read at each ingest, that were sent after this time have succeeded. */
  hasWorkedSince(time: number) {
    return ['write', ...this.ingestUrls].every((client) => this.successes.get(client) > time);
  }

  /** Sends one patch over HTTP, even while the publishers are held. Resolves with its acknowledgement, if any. */
  async write(change = {}) {
    const write = patch(this.nextId('extra'), change);
    await this.publish(write, this.overHttp, this.random.fork());
    return this.writes.get(write.id).acknowledged;
  }

  /** Resolves once no write is under way. Reads go on. */
  async holdWrites() {
    this.isHeld = true;
    await Promise.all(this.pendingWrites);
  }

  resumeWrites() {
    this.isHeld = false;
  }

  async stop() {
    this.stopping.abort();
    await Promise.all([...this.loops, ...this.pendingWrites]);
  }

  private nextId(prefix: string) {
    return `${prefix}-${this.count++}`;
  }

  private repeat(step) {
    const random = this.random.fork();
    const loop = async () => {
      while (!this.stopping.signal.aborted) {
        await Promise.race([step(random.fork()), delay(PATIENCE_MS)]);
        await delay(random.below(2 * THINK_MS));
      }
    };
    this.loops.push(loop());
  }

  /** A publisher that is not told the outcome sends the same write again, as the manual says to. */
  private async publish({ body, ...write }, send, random) {
    this.writes.set(write.id, Object.assign(write, { firstSentAt: Date.now() }));
    const deadline = Date.now() + RETRY_FOR_MS;
    const attempts = (async () => {
      for (let pause = THINK_MS; Date.now() < deadline && !this.stopping.signal.aborted; pause *= 1.5) {
        await send.call(this, write, body, random).catch((error) => this.noteFailure(send.name, error));
        if (write.acknowledged) return;
        await delay(pause);
      }
    })();
    this.pendingWrites.add(attempts);
    await attempts;
    this.pendingWrites.delete(attempts);
  }

  private async overHttp(write, body, random) {
    const sentAt = performance.now();
    // An outage can hold a request up until its outcome is trimmed. The answer then still says that there was one.
    const isTrimmed = ({ json }) =>
      json?.code === 'outcome-gone' && Date.now() - write.firstSentAt >= IDEMPOTENCY_SECONDS * 1000;
    const { status, revision } = await this.request(
      `${random.pick(this.ingestUrls)}/${this.name}${write.path}`,
      (response) => response.status === (write.isMalformed ? 400 : 200) || isTrimmed(response),
      { method: 'POST', type: 'application/json', body, headers: { 'Idempotency-Key': write.id } },
    );
    write.acknowledged = status === 200 ? { revision } : {};
    this.noteSuccess('write', sentAt);
    const subject = write.recordId ?? 'patch';
    if (status === 200 && revision > (this.floors.get(subject)?.revision ?? 0))
      this.floors.set(subject, { id: write.id, revision });
  }

  private async overNats(write, body) {
    const headers = { 'Nats-Msg-Id': write.id, 'Content-Type': 'application/json' };
    await this.nats.publish(`corollary.write.${this.name}`, body, headers);
    write.acknowledged = {};
  }

  private async read(url: string, subject: string) {
    const [floor, sentAt] = [this.floors.get(subject), performance.now()];
    if (!floor) return;
    try {
      const at = new Date().toISOString();
      if (subject === 'patch') {
        const newest = Math.max(...Array.from(this.floors.values(), ({ revision }) => revision));
        const query = encodeURIComponent(expand(`ASK { ?mark :markOf "${floor.id}" }`));
        const { revision, json } = await this.request(`${url}/${this.name}/sparql?query=${query}`);
        this.reads.push({
          at,
          url,
          floor: { id: floor.id, revision: newest },
          revision,
          isFound: json.boolean,
        });
      } else {
        const { json } = await this.request(`${url}/${this.name}/${subject}`);
        this.reads.push({ at, url, floor, recordFrom: json.from });
      }
      this.noteSuccess(url, sentAt);
    } catch (error) {
      this.noteFailure(url, error);
    }
  }

  /** Throws unless the answer is as expected. */
  private async request(url: string, isExpected = ({ status }) => status === 200, options = {}) {
    const response = await call(url, { ...options, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) });
    if (isExpected(response)) return response;
    const answer = `${response.status} from ${url} ${JSON.stringify(options.headers ?? {})}: ${response.text}`;
    if (!TRY_AGAIN.includes(response.status)) this.wrongAnswers.push(`${new Date().toISOString()} ${answer}`);
    throw new Error(answer);
  }

  private noteSuccess(client: string, sentAt: number) {
    this.successes.set(client, Math.max(sentAt, this.successes.get(client) ?? 0));
  }

  private noteFailure(client: string, error: Error) {
    this.lastFailures.set(client, `${new Date().toISOString()} ${error}`);
  }
}
