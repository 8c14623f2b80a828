import { Change, type ChangeSource, type Quads, type SparqlSource } from '#client';
import { checkSyntax, patchText, refuseMoreQuads, SPARQL_SCOPE } from '#client/internal';
import { CorollaryError, iriTerm, isAbsoluteIri, type ByteSource, type DatasetView } from '#rdf';
import { applyPatch, applyUpdate, loadDocument, type Transaction as Changes } from '#transaction';
import { checkSettings, checkWriteOptions, formatNamed, READ_OPTIONS } from './option-checks.js';
import type { Document, LoadOptions, ReadOptions, RuleOptions, Settings } from './options.js';
import { Reader } from './reader.js';
import { settingsChange, type State } from './state.js';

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
  private last: Promise<unknown> = Promise.resolve();
  private failure: { readonly error: unknown } | undefined;
  /** What `add` and `delete` have gathered since the last other call. */
  private gathered: Change | undefined;
  private isOpen = true;

  /** @internal */
  constructor(
    state: State,
    private readonly changes: Changes,
  ) {
    super(state);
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
    checkWriteOptions(options).forEach(this.changes.warnings.add);
    const patch = patchText(change, this.changes.warnings.add);
    return this.change(() => applyPatch(this.changes, bytesOf(patch)));
  }

  /** Adds a document. Its blank nodes are new ones. */
  load(document: Document, options: LoadOptions = {}): Promise<void> {
    const { state, changes } = this;
    const { format = 'trig', graph, base = state.base } = options;
    return this.change(async () => {
      checkWriteOptions(options, ['format', 'graph', 'base'], ['graph', 'replace']).forEach(
        changes.warnings.add,
      );
      if (graph !== undefined && !isAbsoluteIri(graph))
        throw new CorollaryError(
          'invalid',
          'invalid-iri',
          `The graph ${JSON.stringify(graph)} is not an absolute IRI.`,
        );
      await loadDocument(changes, bytesOf(document), {
        format: formatNamed(format),
        base,
        blankNodePrefix: state.newBlankNodePrefix(),
        target: graph === undefined ? undefined : iriTerm(graph),
        keepsOwnGraphs: true,
      });
    });
  }

  update(update: SparqlSource, options: ReadOptions = {}): Promise<void> {
    const { state, changes } = this;
    const { infer, signal } = options;
    return this.change(() => {
      checkWriteOptions(options, READ_OPTIONS, SPARQL_SCOPE).forEach(changes.warnings.add);
      return applyUpdate(changes, state.parseUpdate(update), {
        infer,
        signal,
        blankNodePrefix: state.newBlankNodePrefix(),
      });
    });
  }

  /** Adds a rule file, or replaces the one of this name. */
  putRules(name: string, text: string, options?: RuleOptions): Promise<void> {
    const { state, changes } = this;
    return this.change(() => {
      [...checkWriteOptions(options, ['syntax', 'includes']), ...checkSyntax(options?.syntax)].forEach(
        changes.warnings.add,
      );
      changes.putRules(name, state.ruleFile(name, text, options));
    });
  }

  deleteRules(name: string): Promise<void> {
    const { changes } = this;
    return this.change(() => {
      const detail = `There is no rule file ${JSON.stringify(name)} to delete. rules() lists those that there are.`;
      if (!changes.definition.rules.has(name)) changes.warnings.add({ code: 'unknown-rules', detail });
      changes.redefine({ rules: { [name]: null } });
    });
  }

  /** New budgets hold from the next transaction on. */
  changeSettings(settings: Settings): Promise<void> {
    return this.change(() => {
      checkSettings(settings).forEach(this.changes.warnings.add);
      this.changes.redefine({ settings: settingsChange(settings) });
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
    void this.change(() => this.changes.settle());
    return this.enqueue(() => work(this.state.store.current));
  }

  private gather(): Change {
    if (!this.isOpen) throw ended();
    if (this.gathered) return this.gathered;
    const change = new Change();
    void this.change(() => {
      if (this.gathered === change) this.gathered = undefined;
      return applyPatch(this.changes, bytesOf(change.toString()));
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
}

function ended(): CorollaryError {
  return new CorollaryError(
    'invalid',
    'transaction-ended',
    'This transaction has ended. Await its work inside it.',
  );
}
