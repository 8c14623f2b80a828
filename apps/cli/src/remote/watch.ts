import type { Term } from '@rdfjs/types';
import type { Connection, Row } from '#client';
import { declaredPrefixes, INFERRED_GRAPH_IRI, termText } from '#rdf';
import { jsonTerm } from '#sparql';
import { UsageError } from '../failure.js';
import { shortener } from '../terminal/names.js';
import { note, printJson, printLines } from '../terminal/output.js';
import { connectTo, registeredPrefixes, type ClientOptions } from './connection.js';
import { outcomeJson, outcomeLines } from './outcomes.js';
import { sparqlText } from './sparql-text.js';

interface WatchOptions extends ClientOptions {
  readonly since?: number;
  readonly follow: boolean;
  readonly subject?: readonly string[];
  readonly predicate?: readonly string[];
  readonly graph?: readonly string[];
  readonly rejections?: boolean;
  readonly infer: boolean;
}

export async function watch(
  dataset: string,
  query: string | undefined,
  options: WatchOptions,
): Promise<void> {
  const { since, subject, predicate, graph, rejections } = options;
  const connection = connectTo(dataset, options);
  if (query === undefined) {
    if (!options.infer)
      throw new UsageError(
        `--no-infer is for a query. Choose the feed's graphs with --graph; deductions are in ${INFERRED_GRAPH_IRI}.`,
      );
    return watchCommits(connection, options);
  }
  if ((since ?? subject ?? predicate ?? graph ?? rejections) !== undefined)
    throw new UsageError(
      'A query is followed from now on, and does its own filtering. Leave out the flags for commits.',
    );
  await watchAnswers(connection, await sparqlText(query), options);
}

async function watchCommits(connection: Connection, options: WatchOptions): Promise<void> {
  const { follow, subject: subjects, predicate: predicates, graph: graphs, rejections, json } = options;
  // The feed would wait for a server that is not there.
  const revision = await connection.revision();
  const since = options.since ?? (follow ? revision : 0);
  const shorten = shortener(json ? {} : await registeredPrefixes(connection));
  if (follow) note(`Watching ${connection.name} after revision ${since}. Ctrl-C ends it.`);
  for await (const outcome of connection.changes({ since, follow, subjects, predicates, graphs, rejections }))
    await (json ? printJson(outcomeJson(outcome)) : printLines(outcomeLines(outcome).map(shorten)));
}

async function watchAnswers(
  connection: Connection,
  query: string,
  { follow, infer, json }: WatchOptions,
): Promise<void> {
  await connection.revision();
  const shorten = shortener(
    json ? {} : { ...(await registeredPrefixes(connection)), ...declaredPrefixes(query) },
  );
  const termsOf = (row: Row): [string, Term][] => Object.entries(row) as [string, Term][];
  const line = (sign: string, row: Row): string =>
    shorten([sign, ...termsOf(row).map(([name, term]) => `?${name}=${termText(term)}`)].join(' '));
  const bindings = (row: Row): object =>
    Object.fromEntries(termsOf(row).map(([name, term]) => [name, JSON.parse(jsonTerm(termText(term)))]));
  for await (const { revision, added, removed } of connection.live(query, { infer })) {
    if (json) await printJson({ revision, added: added.map(bindings), removed: removed.map(bindings) });
    else
      await printLines([
        `# Revision ${revision}`,
        ...removed.map((row) => line('-', row)),
        ...added.map((row) => line('+', row)),
      ]);
    if (!follow) return;
  }
}
