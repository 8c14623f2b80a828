import {
  Bus,
  changeJson,
  followOutcomes,
  logStream,
  problem,
  ProblemError,
  streamBounds,
  StreamGapError,
  type Dataset,
  type Outcome,
} from '#events';
import { Exchange, Http, single, type Payload } from '#platform';
import { CorollaryError, negotiate, RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { Controller, Get, Param } from '@nestjs/common';
import { EVENT_STREAM_MEDIA_TYPE, EventStreams, type ServerSentEvent } from './event-streams.js';
import { Replicas } from './replicas.js';

const JSON_MEDIA_TYPE = 'application/json';
const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 10_000;

function wholeNumber(name: string, value: string | undefined): number | undefined {
  if (value === undefined || /^\d{1,15}$/.test(value)) return value === undefined ? undefined : Number(value);
  throw new CorollaryError(
    'invalid',
    'invalid-parameter',
    `${name} must be a whole number, not ${JSON.stringify(value)}.`,
  );
}

function positionGone(reason: string): ProblemError {
  const advice = 'Read the whole dataset from /data?infer=true, and go on from its Corollary-Revision.';
  return new ProblemError(problem(410, 'position-gone', `${reason} ${advice}`));
}

/** The commits of a dataset's log, a page at a time or without end. */
@Controller(':dataset')
export class ChangesController {
  constructor(
    private readonly bus: Bus,
    private readonly replicas: Replicas,
    private readonly eventStreams: EventStreams,
  ) {}

  @Get('changes')
  async changes(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    const since =
      wholeNumber('Last-Event-ID', exchange.header('last-event-id') || undefined) ??
      wholeNumber('"since"', single(exchange.query, 'since'));
    const limit = Math.min(
      wholeNumber('"limit"', single(exchange.query, 'limit')) || DEFAULT_PAGE_SIZE,
      MAX_PAGE_SIZE,
    );
    const mediaType = negotiate(exchange.header('accept'), [
      JSON_MEDIA_TYPE,
      EVENT_STREAM_MEDIA_TYPE,
      RDF_PATCH_MEDIA_TYPE,
    ]);
    const { dataset, state } = await this.replicas.read(exchange, name);
    const { revision, sequence } = state.position;
    exchange.setRevision(revision);

    const after = await this.checkPosition(
      dataset,
      since ?? (mediaType === EVENT_STREAM_MEDIA_TYPE ? revision : 0),
      revision,
      sequence,
    );
    if (mediaType === EVENT_STREAM_MEDIA_TYPE) {
      return this.eventStreams.send(exchange, since === undefined ? revision : undefined, (signal) =>
        commitEvents(this.commits(dataset, { after, signal })),
      );
    }
    const page = this.commits(dataset, { after, until: revision, signal: exchange.signal }, limit);
    if (mediaType === RDF_PATCH_MEDIA_TYPE) return exchange.send(RDF_PATCH_MEDIA_TYPE, patches(page));
    return exchange.send(JSON_MEDIA_TYPE, jsonPage(page, since ?? 0));
  }

  /** Returns the sequence after which to read. Someone at the last commit has missed nothing, whatever was trimmed. */
  private async checkPosition(
    dataset: Dataset,
    since: number,
    revision: number,
    sequence: number,
  ): Promise<number> {
    if (since > sequence)
      throw positionGone(`The dataset has no revision ${since}: it may have been deleted and made again.`);
    if (since >= revision) return sequence;
    const { first } = await streamBounds(this.bus, logStream(dataset));
    if (since + 1 < first)
      throw positionGone(`The log has been trimmed, and goes on only from since=${first - 1}.`);
    return since;
  }

  private async *commits(
    dataset: Dataset,
    range: { after: number; until?: number; signal: AbortSignal },
    limit = Infinity,
  ): AsyncGenerator<Outcome> {
    try {
      for await (const outcome of followOutcomes(this.bus, dataset, range)) {
        if (!outcome.isCommit) continue;
        yield outcome;
        if (--limit === 0) return;
      }
    } catch (error) {
      throw error instanceof StreamGapError
        ? positionGone('The log was trimmed while it was being read.')
        : error;
    }
  }
}

async function* commitEvents(commits: AsyncIterable<Outcome>): AsyncGenerator<ServerSentEvent> {
  for await (const commit of commits)
    yield { name: 'commit', id: commit.message.sequence, data: changeJson(() => commit.body()) };
}

async function* patches(commits: AsyncIterable<Outcome>): AsyncGenerator<Uint8Array> {
  for await (const commit of commits) yield* commit.body();
}

async function* jsonPage(commits: AsyncIterable<Outcome>, since: number): AsyncGenerator<string> {
  let next = since;
  yield '{"changes":[';
  for await (const commit of commits) {
    if (next !== since) yield ',';
    yield* changeJson(() => commit.body());
    next = commit.message.sequence;
  }
  yield `],"next":${next}}\n`;
}
