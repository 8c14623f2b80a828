import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { iriTerm, isIri, isLiteral, stringTerm, type TermText } from '#rdf';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { textOf } from './values.js';

const MAX_CACHED_PATTERNS = 256;
const compiled = new Map<string, RE2JS | Error>();

/** RE2 runs in linear time. A native `RegExp` can't be interrupted, so one bad pattern would stall a dataset. */
function compileOrFail(pattern: string): RE2JS | Error {
  let regex = compiled.get(pattern);
  if (regex === undefined) {
    const library = createRequire(import.meta.url)('re2js') as { RE2JS: typeof RE2JS };
    try {
      regex = library.RE2JS.compile(pattern);
    } catch (error) {
      regex = error as Error;
    }
    if (compiled.size === MAX_CACHED_PATTERNS) compiled.clear();
    compiled.set(pattern, regex);
  }
  return regex;
}

/** Nothing for an invalid pattern. */
export function compileRegex(pattern: string): RE2JS | undefined {
  const regex = compileOrFail(pattern);
  return regex instanceof Error ? undefined : regex;
}

/** The pattern in this argument, if it is a constant. An invalid one refuses the rule. */
export function checkRegex(use: BuiltinUse, index: number): RE2JS | undefined {
  const pattern = use.input(index);
  const regex = isLiteral(pattern) ? compileOrFail(textOf(pattern)) : undefined;
  if (!(regex instanceof Error)) return regex;
  const advice = 'Write \\\\d for \\d; lookaround and backreferences are not supported';
  return use.refuse(`the pattern of ${use.clause.name}() is not valid: ${regex.message}. ${advice}`);
}

function matchGroups(text: TermText, pattern: TermText, count: number): TermText[] | undefined {
  if (!(isLiteral(text) || isIri(text)) || !isLiteral(pattern)) return undefined;
  const regex = compileRegex(textOf(pattern));
  if (regex === undefined) return undefined;
  const matcher = regex.matcher(textOf(text));
  if (!matcher.matches()) return undefined;
  const group = (index: number): string =>
    index < regex.groupCount() ? (matcher.group(index + 1) ?? '') : '';
  return Array.from({ length: count }, (_, index) => stringTerm(group(index)));
}

function concatenation(toTerm: (text: string) => TermText): Builtin {
  return {
    arity: [1, Infinity],
    body(use) {
      const output = use.termOutput(use.clause.args.length - 1);
      use.compute(use.indexes(0, -1), [output], (terms) => [toTerm(terms.map(textOf).join(''))]);
    },
  };
}

export const TEXT_BUILTINS: BuiltinTable = {
  strConcat: concatenation(stringTerm),
  uriConcat: concatenation(iriTerm),
  regex: {
    arity: [2, Infinity],
    body(use) {
      const regex = checkRegex(use, 1);
      const groups = use.indexes(2, regex && 2 + regex.groupCount()).map((index) => use.termOutput(index));
      use.compute([0, 1], groups, ([text, source]) => matchGroups(text, source, groups.length));
    },
  },
};
