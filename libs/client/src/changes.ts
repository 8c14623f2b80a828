import type { BlankNode, NamedNode } from '@rdfjs/types';
import {
  commitOfJson,
  rejectionOfJson,
  type Commit,
  type JsonCommit,
  type JsonRejection,
  type Rejection,
} from './commit.js';
import { positionGone, RECREATED } from './errors.js';
import { parseJson } from './http/download.js';
import { followEvents } from './http/event-stream.js';
import type { Query, Transport } from './http/transport.js';
import type { CallOptions } from './options.js';
import { checkedText } from './terms.js';

/** A string is an IRI, a registered prefixed name or `_:label`. */
export type Filter = readonly (string | NamedNode | BlankNode)[];

export interface ChangesOptions extends CallOptions {
  /** The last revision that the caller has seen. By default the current one, or 0 without `follow`. */
  readonly since?: number;
  /** `false` ends at the last commit, instead of waiting for more. */
  readonly follow?: boolean;
  /** Keep only the quads that have one of these, and only the commits that have such a quad. */
  readonly subjects?: Filter;
  readonly predicates?: Filter;
  /** Also `default`, and `urn:corollary:inferred`. */
  readonly graphs?: Filter;
  /** The most quads in each list of a commit. */
  readonly lines?: number;
  /** Give the refused writes too. */
  readonly rejections?: boolean;
}

interface Page {
  readonly changes: readonly JsonCommit[];
  readonly rejections?: readonly JsonRejection[];
  readonly next: number;
}

function selection({ subjects, predicates, graphs, lines, rejections }: ChangesOptions): Query {
  const texts = (filter: Filter = []): string[] =>
    filter.map((term) => (typeof term === 'string' ? term : checkedText(term)));
  return { subject: texts(subjects), predicate: texts(predicates), graph: texts(graphs), lines, rejections };
}

export async function* pagedChanges(
  transport: Transport,
  url: string,
  options: ChangesOptions,
): AsyncGenerator<Commit | Rejection> {
  for (let { since = 0 } = options; ;) {
    const query = { ...selection(options), since };
    const {
      changes,
      rejections = [],
      next,
    } = await transport.json<Page>({ url, query, signal: options.signal });
    const outcomes = [...changes.map(commitOfJson), ...rejections.map(rejectionOfJson)];
    if (outcomes.length === 0) return;
    yield* outcomes.sort((left, right) => left.revision - right.revision);
    since = next;
  }
}

export async function* followedChanges(
  transport: Transport,
  url: string,
  datasetId: (options: CallOptions) => Promise<string>,
  options: ChangesOptions,
): AsyncGenerator<Commit | Rejection> {
  let { since } = options;
  let firstId: string | undefined;
  const events = followEvents(async (request) => {
    const download = await transport.send({ ...request, url, query: { ...selection(options), since } });
    since ??= download.revision;
    // A new dataset of the same name may have passed our revision while we were away.
    const id = await datasetId(request);
    if ((firstId ??= id) !== id) throw positionGone(RECREATED);
    return download;
  }, options.signal);
  for await (const { event, id, data } of events) {
    if (id) since = Number(id);
    if (event === 'commit') yield commitOfJson(parseJson(data) as JsonCommit);
    if (event === 'rejection') yield rejectionOfJson(parseJson(data) as JsonRejection);
  }
}
