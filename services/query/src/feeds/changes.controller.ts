import { Controller, Get } from '@nestjs/common';
import { changeJson, problem, ProblemError, type LogPosition } from '#dataset';
import {
  Bus,
  followOutcomes,
  Header,
  logStream,
  RegistryMirror,
  streamBounds,
  StreamGapError,
  type Dataset,
  type Outcome,
} from '#events';
import { Exchange, flag, Http, invalidParameter, single, type Payload } from '#platform';
import { negotiate, RDF_PATCH_MEDIA_TYPE, type ByteSource } from '#rdf';
import { Replicas } from '../replicas/replicas.js';
import { CommitSelection } from './commit-selection.js';
import { EVENT_STREAM_MEDIA_TYPE, EventStreams, type ServerSentEvent } from './event-streams.js';

const JSON_MEDIA_TYPE = 'application/json';
const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 10_000;

function wholeNumber(name: string, value: string | undefined): number | undefined {
  if (value === undefined || /^\d{1,15}$/.test(value)) return value === undefined ? undefined : Number(value);
  throw invalidParameter(`${name} must be a whole number, not ${JSON.stringify(value)}.`);
}

function positionGone(reason: string): ProblemError {
  const advice = 'Read the whole dataset from /data?infer=true, and go on from its Corollary-Revision.';
  return new ProblemError(problem(410, 'position-gone', `${reason} ${advice}`));
}

interface Wanted {
  readonly selection: CommitSelection | undefined;
  readonly withRejections: boolean;
}

/** An outcome as a reader of the feed gets it. One that the filters left out still moves the position. */
type Entry = { readonly revision: number } & (
  | { readonly kind: 'commit'; patch(): ByteSource; json(): AsyncIterable<string> }
  | { readonly kind: 'rejection'; readonly json: string }
  | { readonly kind: 'skipped' }
);

/** The outcomes in a dataset's log, a page at a time or without end. */
@Controller(':dataset')
export class ChangesController {
  constructor(
    private readonly bus: Bus,
    private readonly replicas: Replicas,
    private readonly registry: RegistryMirror,
    private readonly eventStreams: EventStreams,
  ) {}

  @Get('changes')
  async changes(@Http() exchange: Exchange): Promise<Payload> {
    const number = (parameter: string): number | undefined =>
      wholeNumber(`"${parameter}"`, single(exchange.query, parameter));
    // A client that resumes sends its first URL again.
    exchange.tolerate(exchange.header('last-event-id') ? ['since'] : []);
    const since =
      wholeNumber('Last-Event-ID', exchange.header('last-event-id') || undefined) ?? number('since');
    const limit = Math.min(number('limit') || DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
    const mediaType = negotiate(exchange.header('accept'), [
      JSON_MEDIA_TYPE,
      EVENT_STREAM_MEDIA_TYPE,
      RDF_PATCH_MEDIA_TYPE,
    ]);
    const withRejections = mediaType !== RDF_PATCH_MEDIA_TYPE && flag(exchange.query, 'rejections', false);
    const selection = await CommitSelection.of(exchange.query, number('lines'), this.registry);
    const wanted = { selection, withRejections };
    const { dataset, state } = await this.replicas.read(exchange);
    const { position } = state;
    exchange.setRevision(position.revision);

    const last = withRejections ? position.sequence : position.revision;
    const start = since ?? (mediaType === EVENT_STREAM_MEDIA_TYPE ? last : 0);
    const after = await this.checkPosition(dataset, start, last, position);
    if (mediaType === EVENT_STREAM_MEDIA_TYPE) {
      return this.eventStreams.send(exchange, since === undefined ? last : undefined, (signal) =>
        events(this.entries(dataset, { after, signal }, wanted)),
      );
    }
    const page = this.entries(dataset, { after, until: last, signal: exchange.signal }, wanted, limit);
    if (mediaType === RDF_PATCH_MEDIA_TYPE) return exchange.send(RDF_PATCH_MEDIA_TYPE, patches(page));
    return exchange.send(JSON_MEDIA_TYPE, jsonPage(page, start, withRejections));
  }

  /** Returns the sequence after which to read. Someone at the last entry has missed nothing, whatever was trimmed. */
  private async checkPosition(
    dataset: Dataset,
    since: number,
    last: number,
    { sequence }: LogPosition,
  ): Promise<number> {
    if (since > sequence)
      throw positionGone(`The dataset has no revision ${since}: it may have been deleted and made again.`);
    if (since >= last) return sequence;
    const { first } = await streamBounds(this.bus, logStream(dataset));
    if (since + 1 < first)
      throw positionGone(`The log has been trimmed, and goes on only from since=${first - 1}.`);
    return since;
  }

  private async *entries(
    dataset: Dataset,
    range: { after: number; until?: number; signal: AbortSignal },
    { selection, withRejections }: Wanted,
    limit = Infinity,
  ): AsyncGenerator<Entry> {
    try {
      for await (const outcome of followOutcomes(this.bus, dataset, range)) {
        if (!outcome.isCommit && !(withRejections && outcome.isOwn)) continue;
        const entry = await (outcome.isCommit ? commitEntry(outcome, selection) : rejectionEntry(outcome));
        yield entry;
        if (entry.kind !== 'skipped' && --limit === 0) return;
      }
    } catch (error) {
      throw error instanceof StreamGapError
        ? positionGone('The log was trimmed while it was being read.')
        : error;
    }
  }
}

async function commitEntry(commit: Outcome, selection: CommitSelection | undefined): Promise<Entry> {
  const revision = commit.message.sequence;
  const counts = await selection?.count(commit.body());
  if (selection && !counts) return { kind: 'skipped', revision };
  const patch = (): ByteSource => selection?.apply(commit.body()) ?? commit.body();
  const json = (): AsyncIterable<string> =>
    selection?.maxLines === undefined ? changeJson(patch) : withMembers({ counts }, changeJson(patch));
  return { kind: 'commit', revision, patch, json };
}

/** Puts more members at the start of a streamed JSON object. */
async function* withMembers(members: object, json: AsyncIterable<string>): AsyncGenerator<string> {
  let isFirst = true;
  for await (const piece of json) {
    yield isFirst ? `${JSON.stringify(members).slice(0, -1)},${piece.slice(1)}` : piece;
    isFirst = false;
  }
}

async function rejectionEntry(rejection: Outcome): Promise<Entry> {
  const { message } = rejection;
  const json = JSON.stringify({
    revision: message.sequence,
    time: message.header('ce-time'),
    writeId: message.header(Header.writeId),
    problem: await rejection.problem(),
  });
  return { kind: 'rejection', revision: message.sequence, json };
}

async function* events(entries: AsyncIterable<Entry>): AsyncGenerator<ServerSentEvent> {
  for await (const entry of entries) {
    const id = entry.revision;
    if (entry.kind === 'skipped') yield { id };
    else yield { name: entry.kind, id, data: entry.kind === 'commit' ? entry.json() : [entry.json] };
  }
}

async function* patches(entries: AsyncIterable<Entry>): AsyncGenerator<Uint8Array> {
  for await (const entry of entries) if (entry.kind === 'commit') yield* entry.patch();
}

async function* jsonPage(
  entries: AsyncIterable<Entry>,
  since: number,
  withRejections: boolean,
): AsyncGenerator<string> {
  const rejections: string[] = [];
  let next = since;
  let commitCount = 0;
  yield '{"changes":[';
  for await (const entry of entries) {
    next = entry.revision;
    if (entry.kind === 'rejection') rejections.push(entry.json);
    if (entry.kind !== 'commit') continue;
    if (commitCount++ > 0) yield ',';
    yield* entry.json();
  }
  yield `],${withRejections ? `"rejections":[${rejections.join(',')}],` : ''}"next":${next}}\n`;
}
