import type { Row, SparqlSource } from '#client';
import { CorollaryError, inBatches, NO_TERM, Scope, termText, type DatasetView } from '#rdf';
import { executeQuery, type QueryResult } from '#sparql';
import type { Quad, Term } from '@rdfjs/types';
import { readOptions } from './option-checks.js';
import type { ReadOptions } from './options.js';
import type { State } from './state.js';
import { quadOf, rowOf } from './terms.js';

const METHODS = { select: 'select', ask: 'ask', graph: 'construct' } as const;

/** Queries. Each reads one state from start to end: an engine's last commit, or a transaction's own. */
export abstract class Reader {
  /** @internal */
  protected readonly state: State;

  /** @internal */
  constructor(state: State) {
    this.state = state;
  }

  select<Variable extends string = string>(
    query: SparqlSource,
    options?: ReadOptions,
  ): Promise<Row<Variable>[]> {
    return this.query('select', query, options, async ({ variables, rows }) => {
      const found: Row[] = [];
      for await (const batch of rows) found.push(...batch.map((row) => rowOf(variables, row)));
      return found;
    });
  }

  ask(query: SparqlSource, options?: ReadOptions): Promise<boolean> {
    return this.query('ask', query, options, (result) => result.answer());
  }

  /** For `DESCRIBE` too. */
  construct(query: SparqlSource, options?: ReadOptions): Promise<Quad[]> {
    return this.query('graph', query, options, async ({ quads }) => {
      const found: Quad[] = [];
      for await (const batch of quads) found.push(...batch.map(quadOf));
      return found;
    });
  }

  /** The triples that have these terms: in a named graph, or else in the default graph as queries see it. */
  match(
    subject?: Term | null,
    predicate?: Term | null,
    object?: Term | null,
    graph?: Term | null,
    options?: ReadOptions,
  ): Promise<Quad[]> {
    const { infer = true, signal } = readOptions(options);
    return this.read(async (view) => {
      const { dictionary } = view;
      const name = graph ? termText(graph) : '';
      const texts = [subject, predicate, object].map((term) => (term ? termText(term) : undefined));
      const ids = texts.map((text) => (text === undefined ? NO_TERM : dictionary.lookup(text)));
      if (texts.some((text, place) => text !== undefined && ids[place] === NO_TERM)) return [];
      const cursor = view.cursor();
      const whole = infer ? Scope.Entailed : Scope.Asserted;
      cursor.open(ids[0], ids[1], ids[2], name === '' ? whole : dictionary.lookup(name));
      function* quads(): Generator<Quad> {
        const text = (id: number): string => dictionary.text(id);
        while (cursor.next())
          yield quadOf([text(cursor.subject), text(cursor.predicate), text(cursor.object), name]);
      }
      const found: Quad[] = [];
      for await (const batch of inBatches(quads())) {
        signal?.throwIfAborted();
        found.push(...batch);
      }
      return found;
    });
  }

  /** @internal */
  protected abstract read<Result>(work: (view: DatasetView) => Promise<Result>): Promise<Result>;

  private query<Form extends QueryResult['form'], Result>(
    form: Form,
    source: SparqlSource,
    options: ReadOptions | undefined,
    gather: (result: Extract<QueryResult, { form: Form }>) => Promise<Result>,
  ): Promise<Result> {
    const { infer, signal } = readOptions(options);
    return this.read(async (view) => {
      const result = executeQuery(this.state.parseQuery(source), view, {
        infer,
        signal,
        fetch: this.state.fetch,
      });
      if (result.form === form) return gather(result as Extract<QueryResult, { form: Form }>);
      throw new CorollaryError(
        'invalid',
        'wrong-query-form',
        `Call ${METHODS[result.form]}() for this query.`,
      );
    });
  }
}
