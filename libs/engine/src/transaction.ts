import { Change, type ChangeSource, type Quads, type SparqlSource } from '#client';
import { checkSyntax, patchText, refuseMoreQuads, SPARQL_SCOPE } from '#client/internal';
import {
  CorollaryError,
  INFERRED_GRAPH,
  iriTerm,
  isAbsoluteIri,
  readPatch,
  readRdf,
  type ByteSource,
  type DatasetView,
  type QuadSink,
  Warnings,
} from '#rdf';
import { emptyFileWarning } from '#rete';
import { executeUpdate } from '#sparql';
import { checkSettings, checkWriteOptions, formatNamed, READ_OPTIONS } from './option-checks.js';
import type { Document, LoadOptions, ReadOptions, RuleOptions, Settings } from './options.js';
import { Reader } from './reader.js';
import type { State } from './state.js';

function bytesOf(document: Document): ByteSource {
  if (typeof document === 'string') return [Buffer.from(document)];
  if (document instanceof Uint8Array) return [document];
  if (Symbol.asyncIterator in Object(document) || Symbol.iterator in Object(document))
    return checkedChunks(document);
  throw notADocument();
}

async function* checkedChunks(chunks: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    if (chunk instanceof Uint8Array) yield chunk;
    else if (typeof chunk === 'string') yield Buffer.from(chunk);
    else throw notADocument();
  }
}

function notADocument(): CorollaryError {
  const message =
    'A document is text or bytes, whole or as a stream. Quads go to write(), and JSON-LD through JSON.stringify first.';
  return new CorollaryError('invalid', 'invalid-document', message);
}

/**
 * Changes that take effect together or not at all. They are applied in the order of the calls, and a query sees
 * those before it with their deductions. If a change fails, so does the transaction, even if its error is caught.
 */
export class Transaction extends Reader {
  /** @internal */
  settings: Settings;
  /** @internal */
  readonly warnings = new Warnings();

  private last: Promise<unknown> = Promise.resolve();
  private failure: { readonly error: unknown } | undefined;
  /** What `add` and `delete` have gathered since the last other call. */
  private gathered: Change | undefined;
  private isOpen = true;

  /** @internal */
  constructor(state: State) {
    super(state);
    this.settings = state.settings;
  }

  /** A blank node's label names the stored node. */
  add(quads: Quads): this;
  add(quads: Quads, ...more: unknown[]): this {
    refuseMoreQuads(quads, more);
    this.gather().add(quads);
    return this;
  }

  delete(quads: Quads): this;
  delete(quads: Quads, ...more: unknown[]): this {
    refuseMoreQuads(quads, more);
    this.gather().delete(quads);
    return this;
  }

  /** A `Change`, its two sides with deletes going first, quads to add, or RDF Patch text. */
  write(change: ChangeSource | Quads): Promise<void>;
  async write(change: ChangeSource | Quads, options?: unknown): Promise<void> {
    checkWriteOptions(options).forEach(this.warnings.add);
    const patch = patchText(change, this.warnings.add);
    return this.change(() => this.applyPatch(patch));
  }

  /** Adds a document. Its blank nodes are new ones. */
  load(document: Document, options: LoadOptions = {}): Promise<void> {
    const { state, warnings } = this;
    const { format = 'trig', graph, base = state.base } = options;
    return this.change(() => {
      checkWriteOptions(options, ['format', 'graph', 'base'], ['graph', 'replace']).forEach(warnings.add);
      if (graph !== undefined && !isAbsoluteIri(graph))
        throw new CorollaryError(
          'invalid',
          'invalid-iri',
          `The graph ${JSON.stringify(graph)} is not an absolute IRI.`,
        );
      const [add, target] = [this.sink('add'), graph === undefined ? '' : iriTerm(graph)];
      const reading = {
        format: formatNamed(format),
        onWarning: warnings.add,
        base,
        blankNodePrefix: state.newBlankNodePrefix(),
        fetch: state.fetch,
      };
      return readRdf(bytesOf(document), reading, (subject, predicate, object, own) =>
        add(subject, predicate, object, own || target),
      );
    });
  }

  update(update: SparqlSource, options: ReadOptions = {}): Promise<void> {
    const { state, warnings } = this;
    const { infer, signal } = options;
    return this.change(() => {
      checkWriteOptions(options, READ_OPTIONS, SPARQL_SCOPE).forEach(warnings.add);
      return executeUpdate(state.parseUpdate(update), state.store, {
        infer,
        signal,
        fetch: state.fetch,
        blankNodePrefix: state.newBlankNodePrefix(),
        settle: () => state.reasoner.settle(),
        onWarning: warnings.add,
      });
    });
  }

  /** Adds a rule file, or replaces the one of this name. */
  putRules(name: string, text: string, options?: RuleOptions): Promise<void> {
    const { state, warnings } = this;
    return this.change(() => {
      [...checkWriteOptions(options, ['syntax', 'includes']), ...checkSyntax(options?.syntax)].forEach(
        warnings.add,
      );
      const rules = state.parseRules(name, text, warnings.add, options);
      const emptiness = emptyFileWarning(name, rules, state.reasoner.hasRules(name));
      if (emptiness) warnings.add(emptiness);
      state.reasoner.setRules(name, rules);
    });
  }

  deleteRules(name: string): Promise<void> {
    const { reasoner } = this.state;
    return this.change(() => {
      const detail = `There is no rule file ${JSON.stringify(name)} to delete. rules() lists those that there are.`;
      if (!reasoner.hasRules(name)) this.warnings.add({ code: 'unknown-rules', detail });
      reasoner.setRules(name, undefined);
    });
  }

  /** New budgets hold from the next transaction on. */
  changeSettings(settings: Settings): Promise<void> {
    return this.change(() => {
      checkSettings(settings).forEach(this.warnings.add);
      this.state.apply((this.settings = { ...this.settings, ...settings }));
    });
  }

  /**
   * Takes no more calls, and waits for those that it has.
   * @internal
   */
  async close(): Promise<{ readonly error: unknown } | undefined> {
    this.isOpen = false;
    await this.last;
    return this.failure;
  }

  /** @internal */
  protected read<Result>(work: (view: DatasetView) => Promise<Result>): Promise<Result> {
    void this.change(() => this.state.reasoner.settle());
    return this.enqueue(() => work(this.state.store.current));
  }

  private gather(): Change {
    if (!this.isOpen) throw ended();
    if (this.gathered) return this.gathered;
    const change = new Change();
    void this.change(() => {
      if (this.gathered === change) this.gathered = undefined;
      return this.applyPatch(change.toString());
    });
    return (this.gathered = change);
  }

  private change(work: () => Promise<void> | void): Promise<void> {
    return this.enqueue(async () => {
      try {
        await work();
      } catch (error) {
        this.failure = { error };
        throw error;
      }
    });
  }

  private enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    this.gathered = undefined;
    const { isOpen } = this;
    const result = this.last.then(() => {
      if (!isOpen) throw ended();
      if (this.failure) throw this.failure.error;
      return work();
    });
    this.last = result.catch(() => undefined);
    return result;
  }

  private async applyPatch(patch: string): Promise<void> {
    const { aborted } = await readPatch(
      bytesOf(patch),
      {},
      { add: this.sink('add'), delete: this.sink('delete') },
    );
    if (aborted) throw new CorollaryError('refused', 'patch-aborted', 'The patch aborts itself with "TA .".');
  }

  private sink(operation: 'add' | 'delete'): QuadSink {
    const { store } = this.state;
    const { dictionary } = store;
    return (subject, predicate, object, graph) => {
      const graphId = dictionary.intern(graph);
      if (graphId === INFERRED_GRAPH)
        throw new CorollaryError(
          'forbidden',
          'read-only-graph',
          `Only rules write to ${graph}. Use another graph.`,
        );
      store[operation](
        dictionary.intern(subject),
        dictionary.intern(predicate),
        dictionary.intern(object),
        graphId,
      );
    };
  }
}

function ended(): CorollaryError {
  return new CorollaryError(
    'invalid',
    'transaction-ended',
    'This transaction has ended. Await its work inside it.',
  );
}
