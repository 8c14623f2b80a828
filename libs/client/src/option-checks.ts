// A program in plain JavaScript has no compiler to catch a misspelt option.
import { abridgeWarnings, CorollaryError, unusedOptions, Warnings, type Warning } from '#rdf/portable';
import { shown, ValueError } from './errors.js';
import { IS_NODE } from './http/node-fetch.js';
import type { CallOptions } from './options.js';
import { isTerm } from './terms.js';

export interface OptionNames {
  readonly known: readonly string[];
  /** A call is refused if one of these is misspelt, or is given where it has no effect. */
  readonly decisive?: readonly string[];
}

export const CALL = ['signal'];
export const SPARQL = [...CALL, 'parameters', 'infer', 'defaultGraphs', 'namedGraphs'];
export const WRITE = [...CALL, 'idempotencyKey', 'ifRevision'];
/** Whoever gives one of these counts on a write not being made. */
export const SAFEGUARDS = ['dryRun', 'ifRevision'];
export const SPARQL_SCOPE = ['parameters', 'defaultGraphs', 'namedGraphs'];

const FLAGS = ['infer', 'trivia', 'replace', 'skipInvalid', 'follow', 'conditional', 'reset'];
const FOREIGN = [
  ...SPARQL,
  ...WRITE,
  ...FLAGS,
  'timeout',
  'base',
  'graph',
  'mediaType',
  'syntax',
  'onProgress',
  'accept',
];
const MAX_REMEMBERED = 1000;

/** Gives the warnings, or throws where the call must not go on. */
export function checkOptions(options: unknown, names: OptionNames): Warning[] {
  if (options === undefined || options === null) return [];
  if (isTerm(options) || (Array.isArray(options) && options.some(isTerm)))
    throw new ValueError(
      'invalid-option',
      'A term or a quad stands in place of the options. Give several quads as one array.',
    );
  // `map` and `forEach` hand their callback an index.
  if (typeof options === 'number') return [];
  if (typeof options !== 'object' || Array.isArray(options) || options instanceof AbortSignal) {
    const detail = `The options ${shown(options)} were ignored. Give them as an object, with any of: ${names.known.join(', ')}.`;
    return [{ code: 'ignored-option', detail }];
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const warnings = unusedOptionsOf(given, names);
  for (const [name, value] of given) {
    if (value !== 'false' || !FLAGS.includes(name) || !names.known.includes(name)) continue;
    const detail = `The option "${name}" is the text "false", which JavaScript takes for true. Give it a boolean.`;
    if (names.decisive?.includes(name)) throw new ValueError('invalid-option', detail);
    warnings.push({ code: 'ignored-option', detail });
  }
  return warnings;
}

function unusedOptionsOf(given: readonly [string, unknown][], names: OptionNames): Warning[] {
  if (given.every(([name]) => names.known.includes(name))) return [];
  try {
    return unusedOptions(given, { ...names, noun: 'option', foreign: FOREIGN });
  } catch (error) {
    throw error instanceof CorollaryError ? new ValueError(error.code, error.message) : error;
  }
}

const emitted = new Set<string>();

/** For a call that has no receipt. Each text is told once, as the call may be in a loop. */
export function emitWarnings(warnings: readonly Warning[] = []): void {
  for (const { code, detail } of warnings) {
    if (emitted.has(detail)) continue;
    if (emitted.size === MAX_REMEMBERED) emitted.clear();
    emitted.add(detail);
    const host = globalThis as { process?: { emitWarning(text: string, options: object): void } };
    if (IS_NODE) host.process?.emitWarning(detail, { type: 'CorollaryWarning', code });
    else console.warn(`Corollary: ${detail}`);
  }
}

export function warnOfOptions(
  options: unknown,
  known: readonly string[],
  decisive?: readonly string[],
): void {
  emitWarnings(checkOptions(options, { known, decisive }));
}

/** For a call that takes nothing else. */
export function signalOf(options: CallOptions | undefined): AbortSignal | undefined {
  warnOfOptions(options, CALL);
  return options?.signal;
}

/** @param own Those of the call itself, which go first. */
export function withWarnings<Result extends object>(
  result: Result & { readonly warnings?: readonly Warning[] },
  own: readonly Warning[],
): Result {
  if (own.length === 0) return result;
  const gathered = new Warnings();
  own.forEach(gathered.add);
  return { ...result, warnings: abridgeWarnings([...(gathered.list() ?? []), ...(result.warnings ?? [])]) };
}

export function checkSyntax(syntax: unknown): Warning[] {
  if (syntax === undefined || syntax === 'jena' || syntax === 'n3') return [];
  return [
    {
      code: 'ignored-option',
      detail: `The syntax ${shown(syntax)} is unknown, and was ignored. Use "jena" or "n3".`,
    },
  ];
}
