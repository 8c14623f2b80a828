// Writes that say what to delete and what to add: RDF Patch, a JSON change and SPARQL Update.
import { checkShape, HeaderKey, withRegisteredPrefixes } from '#events/state';
import {
  CorollaryError,
  INFERRED_GRAPH,
  isLiteral,
  literalOf,
  parseJson,
  readPatch,
  readRdf,
  warnWithin,
  type Warn,
} from '#rdf';
import { executeUpdate, parseUpdate } from '#sparql';
import { z } from 'zod';
import { within, type Engine, type Transaction } from './transaction.js';

const side = z
  .union([z.string(), z.looseObject({}), z.array(z.unknown())], 'expected Turtle or TriG text, or JSON-LD')
  .nullish();
const changeSchema = z.strictObject({ delete: side, add: side });
const DEFINITION_KEYS = ['rules', 'settings', 'functions', 'clock'];

function adminOnly(what: string): CorollaryError {
  const message = `A write of data can't change ${what}. Use the dataset's routes for that, or the subject corollary.admin.<dataset>.`;
  return new CorollaryError('forbidden', 'admin-only', message);
}

/** Says whether the patch takes itself back with `TA`. */
export async function applyPatch(
  transaction: Transaction,
  body: readonly Uint8Array[],
  charset: string | undefined,
): Promise<boolean> {
  const header = (key: string): void => {
    if (key === HeaderKey.definition) throw adminOnly('rules, settings or functions');
  };
  const sink = { add: transaction.add, delete: transaction.delete, header };
  return (await readPatch(body, { charset, limits: transaction.engine.setup.limits }, sink)).aborted;
}

export async function applyJsonChange(transaction: Transaction, text: string): Promise<void> {
  const value = parseJson(text, transaction.engine.setup.limits);
  const reserved = DEFINITION_KEYS.find((key) => typeof value === 'object' && value !== null && key in value);
  if (reserved !== undefined) throw adminOnly(`"${reserved}"`);
  const change = checkShape(changeSchema, value, 'the change, which has the keys "delete" and "add"');
  await within('"delete"', () => readSide(transaction, 'delete', change.delete, undefined));
  await within('"add"', () => readSide(transaction, 'add', change.add, transaction.newBlankNodePrefix()));
}

async function readSide(
  transaction: Transaction,
  name: 'add' | 'delete',
  content: z.infer<typeof side>,
  blankNodePrefix: string | undefined,
): Promise<void> {
  if (content === undefined || content === null) return;
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  if (/\p{Surrogate}/u.test(text))
    throw new CorollaryError('invalid', 'invalid-encoding', 'The text holds half of a surrogate pair.');
  // TriG can open with a brace or a bracket too, but never with a string in it.
  const isJsonLd = typeof content !== 'string' || /^\s*(\[\s*)?\{\s*"/.test(text);
  const { fetchContext: fetch, setup } = transaction.engine;
  const options = { base: transaction.base, blankNodePrefix, fetch, limits: setup.limits };
  const warn = warnWithin(`"${name}"`, transaction.warnings.add);
  // The places in JSON that was written out again are not the sender's.
  const onWarning: Warn = typeof content === 'string' ? warn : ({ code, detail }) => warn({ code, detail });
  await readRdf(
    [Buffer.from(text)],
    { ...options, onWarning, format: isJsonLd ? 'jsonld' : 'trig' },
    transaction[name],
  );
}

export async function applyUpdate(transaction: Transaction, text: string): Promise<void> {
  const { engine, options, definition } = transaction;
  const update = await withRegisteredPrefixes(engine.registry, (prefixes) =>
    parseUpdate(text, {
      base: transaction.base,
      prefixes,
      functions: definition.functions,
      maxNesting: engine.setup.limits.maxNesting,
    }),
  );
  const defaultGraphs = options['using-graph-uri'] ?? [];
  const namedGraphs = options['using-named-graph-uri'] ?? [];
  const { maxSeconds } = definition.settings;
  const deadline = new AbortController();
  const timer = setTimeout(() => {
    const message = `The update took over ${maxSeconds} s and was undone. Narrow it, or raise the setting maxSeconds.`;
    deadline.abort(new CorollaryError('refused', 'update-timeout', message));
  }, maxSeconds * 1000);
  try {
    await executeUpdate(update, engine.store, {
      blankNodePrefix: transaction.newBlankNodePrefix(),
      settle: () => engine.reasoner.settle(),
      infer: options.infer,
      dataset: defaultGraphs.length + namedGraphs.length > 0 ? { defaultGraphs, namedGraphs } : undefined,
      signal: deadline.signal,
      memoryLimit: engine.setup.queryMemory,
      fetch: engine.fetch,
      limits: engine.setup.limits,
      onWarning: transaction.warnings.add,
    });
  } finally {
    clearTimeout(timer);
  }
  checkLiteralLengths(engine);
}

/** A document's reader checks its terms, but an update can also compute them. A backup with a longer one would not restore. */
function checkLiteralLengths({ store, setup }: Engine): void {
  const { dictionary } = store;
  const { maxLiteralLength = Infinity } = setup.limits;
  store.changes((added, _subject, _predicate, object, graph) => {
    if (!added || graph === INFERRED_GRAPH || dictionary.byteLength(object) <= maxLiteralLength) return;
    const term = dictionary.text(object);
    if ((isLiteral(term) ? literalOf(term).lexical : term).length <= maxLiteralLength) return;
    const message = `The update makes a value of over ${maxLiteralLength} characters. Store it elsewhere, and link to it.`;
    throw new CorollaryError('too-large', 'term-too-long', message);
  });
}
