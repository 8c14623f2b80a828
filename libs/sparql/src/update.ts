/** https://www.w3.org/TR/sparql11-update/ */
import {
  CorollaryError,
  DEFAULT_GRAPH,
  formatOfFileName,
  formatOfMediaType,
  INFERRED_GRAPH,
  iriOf,
  isAbsoluteIri,
  isBlank,
  isDatatypeIri,
  isIri,
  isLiteral,
  literalOf,
  NO_TERM,
  parseMediaType,
  RDF_FORMATS,
  readRdf,
  Scope,
  type GraphSelector,
  type QuadStore,
  type ReadLimits,
  type TermId,
  type TermText,
  type TextQuad,
  type Warn,
  warnWithin,
} from '#rdf';
import { isBlankVariable, type QuadPattern, type Update, type UpdateOperation } from './algebra.js';
import { planSolutions } from './planning/planner.js';
import type { QueryOptions } from './query.js';
import { ARQ_DEFAULT_GRAPHS, ARQ_UNION_GRAPH, Dataset, isGiven } from './runtime/dataset.js';
import { Execution, Request } from './runtime/execution.js';
import { rootFrame } from './runtime/frame.js';
import { ENTRY_BYTES } from './runtime/memory.js';
import { bodyOf, fetchRemote, isSilenced, remoteFailure } from './runtime/remote.js';
import { awaited, drain, type Task } from './runtime/task.js';
import { TupleList, TupleSet } from './runtime/tuples.js';
import { Template } from './template.js';

export interface UpdateOptions extends QueryOptions {
  /** A valid start of a label, which no other write uses. */
  readonly blankNodePrefix: string;
  /** For the documents that `LOAD` reads. */
  readonly limits?: Partial<ReadLimits>;
  /** Hears what those documents lose. */
  readonly onWarning?: Warn;
  /** Called before each operation that reads, so that it can see the deductions of those before it. */
  settle?(): void;
}

type Operation<Type extends UpdateOperation['type']> = UpdateOperation & { type: Type };

/** Changes the store's open transaction, which the caller commits, or rolls back if this throws. */
export async function executeUpdate(update: Update, store: QuadStore, options: UpdateOptions): Promise<void> {
  const request = new Request(options, options.blankNodePrefix);
  for (const operation of update.operations) {
    const execution = new Execution(store.current, request);
    try {
      await execution.run(new Updater(store, execution, options).apply(operation));
    } catch (error) {
      if (!('silent' in operation && operation.silent && isSilenced(error)) || options.signal?.aborted)
        throw error;
    } finally {
      execution.close();
    }
  }
}

const TRIPLE_SLOTS = [0, 1, 2];
const ACCEPT_RDF = Object.values(RDF_FORMATS).map(({ mediaType }) => mediaType);

/** A query passes on whatever a `SERVICE` answers, but what is stored must be valid RDF. */
function storable(term: TermText): TermText {
  if (!term.endsWith('>')) return term;
  if (isIri(term) ? isAbsoluteIri(iriOf(term)) : isDatatypeIri(literalOf(term).datatype)) return term;
  const message = `${term.slice(0, 80)} is not valid RDF, so it can't be stored. Leave it out with a FILTER.`;
  throw new CorollaryError('refused', 'invalid-term', message);
}

/** Applies one operation. One that may be `SILENT` fails before it has changed anything. */
class Updater {
  private readonly writableGraphs = new Map<TermText, TermId>();

  constructor(
    private readonly store: QuadStore,
    private readonly execution: Execution,
    private readonly options: UpdateOptions,
  ) {}

  *apply(operation: UpdateOperation): Task {
    if (this.execution.isTurnOver()) yield this.execution.pause();
    switch (operation.type) {
      case 'insertData':
      case 'deleteData':
        return yield* this.write(operation.quads, operation.type === 'insertData');
      case 'modify':
        return yield* this.modify(operation);
      case 'load':
        return yield* this.write(yield* awaited(this.fetchQuads(operation)), true);
      case 'create':
        this.writable(operation.graph);
        return;
      case 'clear':
      case 'drop':
        return yield* this.clear(operation);
      default:
        return yield* this.transfer(operation);
    }
  }

  private writable(name: TermText): TermId {
    let graph = this.writableGraphs.get(name);
    if (graph !== undefined) return graph;
    graph = ARQ_DEFAULT_GRAPHS.includes(name) ? DEFAULT_GRAPH : this.store.dictionary.intern(storable(name));
    if (graph === INFERRED_GRAPH || name === ARQ_UNION_GRAPH) {
      const advice = 'Change the graphs that it follows from.';
      throw new CorollaryError(
        graph === INFERRED_GRAPH ? 'refused' : 'invalid',
        'read-only-graph',
        `The graph ${name} can only be read. ${advice}`,
      );
    }
    this.writableGraphs.set(name, graph);
    return graph;
  }

  private existing(name: TermText): GraphSelector {
    if (name === ARQ_UNION_GRAPH) return Scope.NamedUnion;
    const graph = ARQ_DEFAULT_GRAPHS.includes(name) ? DEFAULT_GRAPH : this.store.dictionary.lookup(name);
    if (graph === DEFAULT_GRAPH || graph === INFERRED_GRAPH || this.store.current.hasGraph(graph))
      return graph;
    const advice = 'An empty graph does not exist; add SILENT to go on without it.';
    throw new CorollaryError('invalid', 'no-such-graph', `There is no graph ${name}. ${advice}`);
  }

  private *write(quads: readonly QuadPattern[], isInsert: boolean): Task {
    const { store, execution } = this;
    const { dictionary } = store;
    const blankNodes = new Map<string, TermId>();
    const idOf = (term: string): TermId => {
      if (!isInsert) return dictionary.lookup(term);
      if (!isBlankVariable(term)) return dictionary.intern(term);
      const id = blankNodes.get(term) ?? dictionary.intern(execution.request.newBlankNode());
      blankNodes.set(term, id);
      return id;
    };
    // A subject or a predicate is often that of the quad before.
    let previous: QuadPattern | undefined;
    let [subjectId, predicateId] = [NO_TERM, NO_TERM];
    for (const quad of quads) {
      if (execution.tick()) yield execution.pause();
      const [subject, predicate, object, graph] = quad;
      if (subject !== previous?.[0]) subjectId = idOf(subject);
      if (predicate !== previous?.[1]) predicateId = idOf(predicate);
      previous = quad;
      if (!isInsert) store.delete(subjectId, predicateId, idOf(object), this.writable(graph));
      else if (isLiteral(subject)) {
        throw new CorollaryError(
          'invalid',
          'literal-subject',
          `The literal ${subject.slice(0, 80)} can't be a subject. Use an IRI.`,
        );
      } else if (isBlank(predicate)) {
        throw new CorollaryError(
          'invalid',
          'blank-predicate',
          `The blank node ${predicate} can't be a predicate. Use an IRI.`,
        );
      } else store.add(subjectId, predicateId, idOf(object), this.writable(graph));
    }
  }

  /** Every solution is found before anything changes. */
  private *modify(operation: Operation<'modify'>): Task {
    const { store, execution, options } = this;
    const { row, terms, memory } = execution;
    if (isGiven(options.dataset) && (operation.using ?? operation.with)) {
      const message = 'The request names a dataset, and so does USING or WITH in the update. Leave one out.';
      throw new CorollaryError('invalid', 'dataset-conflict', message);
    }
    options.settle?.();
    const frame = rootFrame(execution, new Dataset(execution, options, operation.using, operation.with));
    const { solutions, slotOf } = planSolutions(operation.where, frame);
    const slotIn = (term: string): number => slotOf(term === '' ? (operation.with ?? '') : term);
    const [deleted, inserted] = [operation.delete, operation.insert].map((quads) => {
      const [template, found] = [new Template(quads, slotIn, execution), new TupleSet(4, memory)];
      const add = (slots: readonly number[]): boolean => found.add(row, slots);
      return { found, collect: () => template.instantiate(add) };
    });
    yield* drain(solutions(), () => {
      deleted.collect();
      inserted.collect();
    });

    const graphs = new Map<TermId, TermId>();
    const graphOf = (id: TermId): TermId => {
      const graph = graphs.get(id) ?? this.writable(terms.text(id));
      graphs.set(id, graph);
      return graph;
    };
    for (const { found } of [deleted, inserted]) {
      const change = found === inserted.found ? 'add' : 'delete';
      const stored = (id: TermId): TermId => {
        if (id > NO_TERM) return id;
        return change === 'add' ? store.dictionary.intern(storable(terms.text(id))) : NO_TERM;
      };
      for (let quad = 0; quad < found.size; quad++) {
        if (execution.tick()) yield execution.pause();
        store[change](
          stored(found.at(quad, 0)),
          stored(found.at(quad, 1)),
          stored(found.at(quad, 2)),
          graphOf(found.at(quad, 3)),
        );
      }
    }
  }

  private async fetchQuads({ url, graph }: Operation<'load'>): Promise<TextQuad[]> {
    const { execution } = this;
    const response = await fetchRemote(
      'LOAD',
      url,
      { headers: { accept: ACCEPT_RDF.join(', ') } },
      execution,
    );
    const contentType = response.headers.get('content-type') ?? '';
    const { type, parameters } = parseMediaType(contentType);
    const [declared, named] = [formatOfMediaType(contentType), formatOfFileName(url.replace(/[?#].*/s, ''))];
    const format = type === 'text/plain' ? (named ?? declared) : (declared ?? named);
    if (!format) {
      await response.body?.cancel();
      throw remoteFailure('LOAD', url, `its type "${type}" is not an RDF format`);
    }
    const options = {
      format,
      base: response.url || url,
      charset: parameters.charset,
      blankNodePrefix: execution.request.newLabel(),
      fetch: this.options.fetch,
      limits: this.options.limits,
      onWarning: this.options.onWarning && warnWithin(`<${url}>`, this.options.onWarning),
    };
    const quads: TextQuad[] = [];
    await readRdf(bodyOf('LOAD', url, response), options, (subject, predicate, object, source) => {
      execution.memory.take(3 * ENTRY_BYTES + subject.length + predicate.length + object.length);
      const target = graph || source;
      this.writable(target);
      quads.push([subject, predicate, object, target]);
    });
    return quads;
  }

  private *clear({ type, graph }: Operation<'create' | 'clear' | 'drop'>): Task {
    const { store, execution } = this;
    if (graph !== 'named' && graph !== 'all') {
      const target = this.writable(graph);
      store.clear(type === 'clear' ? this.existing(graph) : target);
      return;
    }
    if (graph === 'all') store.clear(DEFAULT_GRAPH);
    for (const named of store.current.namedGraphs()) {
      if (execution.tick()) yield execution.pause();
      store.clear(named);
    }
  }

  private *transfer({ type, source, graph }: Operation<'add' | 'copy' | 'move'>): Task {
    const { store, execution } = this;
    const to = this.writable(graph);
    if (type === 'move') this.writable(source);
    const from = this.existing(source);
    if (from === to) return;
    if (from === INFERRED_GRAPH) this.options.settle?.();
    // The source is read whole first, as it may be a view of the target.
    const triples = new TupleList(3, execution.memory);
    const cursor = store.current.cursor();
    cursor.open(NO_TERM, NO_TERM, NO_TERM, from);
    while (cursor.next()) {
      if (execution.tick()) yield execution.pause();
      triples.append([cursor.subject, cursor.predicate, cursor.object], TRIPLE_SLOTS);
    }
    if (type !== 'add') store.clear(to);
    for (let triple = 0; triple < triples.size; triple++) {
      if (execution.tick()) yield execution.pause();
      store.add(triples.at(triple, 0), triples.at(triple, 1), triples.at(triple, 2), to);
    }
    if (type === 'move') store.clear(from);
  }
}
