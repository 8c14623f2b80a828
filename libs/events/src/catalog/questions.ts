import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { PROBLEM_MEDIA_TYPE, ProblemError, type Problem } from '#dataset';
import type { ByteSource } from '#rdf';
import { isTransient } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Message, toNatsHeaders, type HeaderValues } from '../connection/message.js';
import { Bucket, Header, Subject } from '../connection/names.js';
import { bodyObject, collectChunks, packBody, unpackBody } from '../storage/bodies.js';
import type { Catalog } from './catalog.js';
import type { Dataset } from './dataset.js';
import { readLease } from './leases.js';

/** What only the leader knows, because it needs the rules. A dry run names the channel of its write. */
export type QuestionKind =
  | 'rules'
  | 'explain'
  | 'validate'
  | 'dry-run-write'
  | 'dry-run-admin'
  | 'compact'
  | 'ontologies'
  | 'check'
  | 'repair';

export interface Question {
  readonly kind: QuestionKind;
  readonly headers?: HeaderValues;
  readonly body?: ByteSource;
}

/** The body of a `rules` question that wants no counts. A reasoner that does not know it still answers. */
export const FILES_ONLY = 'files-only';
export const RULE_FILES: Question = { kind: 'rules', body: [Buffer.from(FILES_ONLY)] };

export interface Answer {
  readonly revision: number;
  /** JSON. */
  readonly body: readonly Uint8Array[];
  readonly isProblem?: boolean;
}

/** An answer as it travels. */
export interface Reply {
  readonly data: Uint8Array;
  readonly headers: HeaderValues;
}

const RETRY_PAUSE_MS = 100;
const LEASE_CHECK_MS = 1000;
/** A request or its reply can be lost while the leader stays. The leader works on a repeat only if it is news. */
const REPEAT_AFTER_MS = 4000;
/** The signal is what bounds the wait. */
const REQUEST_TIMEOUT_MS = 3_600_000;

/** Waits for a leader, and asks again when the leader changes. A problem in the answer is thrown. */
export async function ask(
  bus: Bus,
  catalog: Catalog,
  dataset: Dataset,
  question: Question,
  signal: AbortSignal,
): Promise<Answer> {
  const bucket = Bucket.objects(dataset.name);
  const packed = await packBody(bus, bucket, question.body ?? []);
  const values = { ...question.headers, ...packed.headers, [Header.question]: question.kind };
  const references = [packed.headers[Header.body]];
  const request = async (id: string): Promise<Message | undefined> => {
    const headers = toNatsHeaders(values, { [Header.questionId]: id });
    try {
      const reply = await bus.connection.request(Subject.ask(dataset.name), packed.data, {
        headers,
        timeout: REQUEST_TIMEOUT_MS,
      });
      return new Message(reply, () => reply.headers);
    } catch (error) {
      if (isTransient(error)) return undefined;
      throw error;
    }
  };
  try {
    for (;;) {
      const reply = await whileLeaderStays(catalog, dataset, request, signal);
      if (reply?.header(Header.revision) !== undefined) {
        references.push(reply.header(Header.body));
        return await readAnswer(reply, unpackBody(bus, reply, [bucket]));
      }
      await delay(RETRY_PAUSE_MS);
      signal.throwIfAborted();
    }
  } finally {
    for (const object of references.flatMap((reference) => bodyObject(bus, reference, [bucket]) ?? [])) {
      // One that is left behind goes with the next clean-up.
      object.bucket.remove(object.name).catch(() => undefined);
    }
  }
}

/** A leader that dies never replies, but its successor takes the lease anew. */
async function whileLeaderStays<T>(
  catalog: Catalog,
  dataset: Dataset,
  request: (id: string) => Promise<T>,
  signal: AbortSignal,
): Promise<T | undefined> {
  const term = (await readLease(catalog, dataset))?.revision;
  const id = randomUUID();
  const replies: Promise<{ reply: T }>[] = [];
  let repeatAt = 0;
  do {
    if (performance.now() >= repeatAt) {
      replies.push(request(id).then((reply) => ({ reply })));
      repeatAt = performance.now() + REPEAT_AFTER_MS * replies.length;
    }
    const result = await Promise.race([...replies, delay(LEASE_CHECK_MS, undefined, { ref: false })]);
    if (result) return result.reply;
    signal.throwIfAborted();
  } while ((await readLease(catalog, dataset))?.revision === term);
  return undefined;
}

async function readAnswer(reply: Message, source: ByteSource): Promise<Answer> {
  const revision = reply.header(Header.revision) ?? '';
  const body = await collectChunks(source);
  if (reply.header(Header.contentType) !== PROBLEM_MEDIA_TYPE) return { revision: Number(revision), body };
  throw new ProblemError(JSON.parse(Buffer.concat(body).toString()) as Problem, {
    [Header.revision]: revision,
  });
}

/** Without an answer, the reply tells the asker to try again. */
export async function replyWith(bus: Bus, dataset: Dataset, answer: Answer | undefined): Promise<Reply> {
  if (!answer) return { data: new Uint8Array(), headers: {} };
  const { data, headers } = await packBody(bus, Bucket.objects(dataset.name), answer.body);
  const contentType = answer.isProblem ? PROBLEM_MEDIA_TYPE : 'application/json';
  return {
    data,
    headers: { ...headers, [Header.revision]: String(answer.revision), [Header.contentType]: contentType },
  };
}
