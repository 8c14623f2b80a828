// A YAML file that lists data, schemas and rules. It also takes the keys of the EMF resource's `.rdfres` files.
import { dirname } from 'node:path';
import { CorollaryError } from '#rdf';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { note } from '../terminal/output.js';
import { locate } from './open.js';

/** All that a manifest or a command line names. */
export interface Sources {
  readonly data: string[];
  readonly rules: string[];
  regime?: 'none' | 'rdfs' | 'owl-rl';
  validation?: 'none' | 'valid' | 'clean';
  hasManifest?: boolean;
}

const REGIMES = { none: 'none', rdfs: 'rdfs', 'owl-rl': 'owl-rl' } as const;
const VALIDATIONS = {
  none: 'none',
  valid: 'valid',
  clean: 'clean',
  'jena-valid': 'valid',
  'jena-clean': 'clean',
} as const;

/** Paths are relative to the manifest's folder. */
export function parseManifest(file: string, text: string): Sources {
  const lineCounter = new LineCounter();
  // YAML allows a lone CR as a line end, but the parser does not.
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
    lineCounter,
    prettyErrors: false,
    schema: 'failsafe',
  });
  const failure = (message: string, offset: number): CorollaryError => {
    const { line, col: column } = lineCounter.linePos(offset);
    return new CorollaryError('invalid', 'invalid-manifest', message, { line, column });
  };
  const failureAt = (message: string, node: unknown): CorollaryError =>
    failure(message, (isNode(node) && node.range?.[0]) || 0);
  const error = document.errors.at(0);
  if (error) throw failure(`${error.message}.`, error.pos[0]);
  const { contents } = document;
  if (!isMap(contents))
    throw failureAt('A manifest has keys, such as "data:" with a list of files.', contents);

  const textOf = (node: unknown): string =>
    isScalar(node) && typeof node.value === 'string' ? node.value : '';
  const locations = (node: unknown): string[] =>
    (isSeq(node) ? node.items : isScalar(node) && textOf(node) === '' ? [] : [node]).map((item) => {
      if (textOf(item) === '') throw failureAt('Expected the name of a file or a folder, or a URL.', item);
      return locate(textOf(item), dirname(file));
    });
  const choice = <Value>(node: unknown, choices: Readonly<Record<string, Value>>): Value => {
    const name = textOf(node).toLowerCase();
    if (Object.hasOwn(choices, name)) return choices[name];
    throw failureAt(`Expected one of ${Object.keys(choices).join(', ')}.`, node);
  };

  const sources: Sources = { data: [], rules: [], hasManifest: true };
  for (const { key, value } of contents.items) {
    const name = textOf(key);
    if (['data', 'dataModels', 'schemas', 'schemaModels'].includes(name))
      sources.data.push(...locations(value));
    else if (name === 'rules') sources.rules.push(...locations(value));
    else if (name === 'regime') sources.regime = choice(value, REGIMES);
    else if (name === 'validation' || name === 'validationMode')
      sources.validation = choice(value, VALIDATIONS);
    else if (/\.rdfres$/i.test(file)) note(`${file}: "${name}" has no effect here.`);
    else
      throw failureAt(
        `"${name}" is no key of a manifest. Use data, schemas, rules, regime or validation.`,
        key,
      );
  }
  if (sources.data.length + sources.rules.length === 0)
    throw failureAt('It lists no data and no rules.', contents);
  return sources;
}
