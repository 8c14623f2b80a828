// The two ways in which a connection sends a write: for good, or as a dry run.
import type { Receipt } from '#dataset/answers';
import { commitOfJson, type Commit, type JsonCommit } from './commit.js';
import type { Writer } from './endpoint.js';
import { ResponseError } from './errors.js';
import { pause } from './http/backoff.js';
import { checkHeaderValue } from './http/credentials.js';
import type { Download } from './http/download.js';
import type { Transport } from './http/transport.js';
import { withWarnings } from './option-checks.js';
import type { WriteOptions } from './options.js';
import { randomId } from './random-id.js';

const FIRST_POLL_MS = 10;
const LONGEST_POLL_MS = 500;

/** A receipt, or the place in the write stream of a write that has none yet. */
type Progress = Receipt | number;

const sequenceIn = (location: string): number => Number(/\/writes\/(\d+)/.exec(location)?.[1]);

async function readProgress(download: Download): Promise<Progress> {
  const answer = (await download.json()) as Receipt & { location: string };
  if (download.status === 202) return sequenceIn(answer.location);
  const { revision, asserted, inferred, count, skipped, warnings } = answer;
  return {
    revision,
    asserted,
    inferred,
    ...(count !== undefined && { count }),
    ...(skipped && { skipped }),
    ...(warnings && { warnings }),
  };
}

function conditionHeaders({ ifRevision }: WriteOptions): Record<string, string | undefined> {
  return { accept: 'application/json', 'corollary-if-revision': ifRevision?.toString() };
}

export function committingWriter(transport: Transport, datasetUrl: string): Writer<Receipt> {
  return async (request, options, warnings) => {
    const { signal, idempotencyKey = randomId() } = options;
    const headers = {
      ...conditionHeaders(options),
      'idempotency-key': checkHeaderValue('An idempotency key', idempotencyKey),
      // A large write can outlast what `fetch` and proxies wait for. And a deleted graph has a receipt only this way.
      prefer: request.body?.isSmall ? undefined : 'respond-async',
    };
    let progress = await transport
      .receive({ ...request, headers, signal, isIdempotent: true }, readProgress)
      .catch((error: unknown) => {
        if (error instanceof ResponseError && error.code === 'write-pending')
          return sequenceIn(error.problem.location as string);
        throw error;
      });
    for (
      let wait = FIRST_POLL_MS;
      typeof progress === 'number';
      wait = Math.min(wait * 1.5, LONGEST_POLL_MS)
    ) {
      await pause(wait, signal);
      progress = await transport.receive({ url: `${datasetUrl}/writes/${progress}`, signal }, readProgress);
    }
    return withWarnings(progress, warnings);
  };
}

export function dryWriter(transport: Transport): Writer<Commit> {
  return async (request, options, warnings) => {
    const query = { ...request.query, dryRun: true };
    const headers = conditionHeaders(options);
    const { signal } = options;
    const commit = await transport.json<JsonCommit>({
      ...request,
      query,
      headers,
      signal,
      isIdempotent: true,
    });
    return withWarnings(commitOfJson(commit), warnings);
  };
}
