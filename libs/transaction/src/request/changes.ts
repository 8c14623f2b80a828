// Writes that say in text what to delete and what to add: a JSON change and a SPARQL Update.
import { checkShape, withRegisteredPrefixes } from '#dataset';
import { CorollaryError, looksLikeJsonLd, parseJson, readRdf, warnWithin, type Warn } from '#rdf';
import { parseUpdate } from '#sparql';
import { z } from 'zod';
import { adminOnly } from '../patch.js';
import { applyUpdate } from '../update.js';
import { within, type Write } from './write.js';

const side = z
  .union([z.string(), z.looseObject({}), z.array(z.unknown())], 'expected Turtle or TriG text, or JSON-LD')
  .nullish();
const changeSchema = z.strictObject({ delete: side, add: side });
const DEFINITION_KEYS = ['rules', 'settings', 'functions', 'clock'];

export async function applyJsonChange(write: Write, text: string): Promise<void> {
  const value = parseJson(text, write.workspace.limits);
  const reserved = DEFINITION_KEYS.find((key) => typeof value === 'object' && value !== null && key in value);
  if (reserved !== undefined) throw adminOnly(`"${reserved}"`);
  const change = checkShape(changeSchema, value, 'the change, which has the keys "delete" and "add"');
  await within('"delete"', () => readSide(write, 'delete', change.delete, undefined));
  await within('"add"', () => readSide(write, 'add', change.add, write.newBlankNodePrefix()));
}

async function readSide(
  write: Write,
  name: 'add' | 'delete',
  content: z.infer<typeof side>,
  blankNodePrefix: string | undefined,
): Promise<void> {
  if (content === undefined || content === null) return;
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  if (/\p{Surrogate}/u.test(text))
    throw new CorollaryError('invalid', 'invalid-encoding', 'The text holds half of a surrogate pair.');
  const isJsonLd = typeof content !== 'string' || looksLikeJsonLd(text);
  const { fetchContext: fetch, limits } = write.workspace;
  const options = { base: write.base, blankNodePrefix, fetch, limits };
  const warn = warnWithin(`"${name}"`, write.warnings.add);
  // The places in JSON that was written out again are not the sender's.
  const onWarning: Warn = typeof content === 'string' ? warn : ({ code, detail }) => warn({ code, detail });
  await readRdf(
    [Buffer.from(text)],
    { ...options, onWarning, format: isJsonLd ? 'jsonld' : 'trig' },
    write[name],
  );
}

export async function applyUpdateText(write: Write, text: string): Promise<void> {
  const { workspace, options, definition } = write;
  const update = await withRegisteredPrefixes(workspace.registry, (prefixes) =>
    parseUpdate(text, {
      base: write.base,
      prefixes,
      functions: definition.functions,
      maxNesting: workspace.limits.maxNesting,
    }),
  );
  const defaultGraphs = options['using-graph-uri'] ?? [];
  const namedGraphs = options['using-named-graph-uri'] ?? [];
  await applyUpdate(write, update, {
    blankNodePrefix: write.newBlankNodePrefix(),
    infer: options.infer,
    dataset: defaultGraphs.length + namedGraphs.length > 0 ? { defaultGraphs, namedGraphs } : undefined,
  });
}
