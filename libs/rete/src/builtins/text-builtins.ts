import { CorollaryError, isIri, isLiteral, stringTerm, type TermText } from '#rdf';
import { compileRegex, type Regex } from '#sparql';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { asOutputs, iriFrom, textOf } from './values.js';

/** Nothing for an invalid pattern. */
export function regexOf(pattern: string): Regex | undefined {
  try {
    return compileRegex(pattern);
  } catch (error) {
    if (error instanceof CorollaryError) return undefined;
    throw error;
  }
}

/** The pattern in this argument, if it is a constant. An invalid one refuses the rule. */
export function checkRegex(use: BuiltinUse, index: number): Regex | undefined {
  const pattern = use.input(index);
  return isLiteral(pattern) ? compileRegex(textOf(pattern)) : undefined;
}

function matchGroups(text: TermText, pattern: TermText, count: number): TermText[] | undefined {
  if (!(isLiteral(text) || isIri(text)) || !isLiteral(pattern)) return undefined;
  const regex = regexOf(textOf(pattern));
  if (regex === undefined) return undefined;
  const matcher = regex.matcher(textOf(text));
  if (!matcher.matches()) return undefined;
  const group = (index: number): string =>
    index < regex.groupCount() ? (matcher.group(index + 1) ?? '') : '';
  return Array.from({ length: count }, (_, index) => stringTerm(group(index)));
}

function concatenation(toTerm: (text: string) => TermText | undefined): Builtin {
  return {
    arity: [1, Infinity],
    body(use) {
      const output = use.termOutput(use.clause.args.length - 1);
      use.compute(use.indexes(0, -1), [output], (terms) => asOutputs(toTerm(terms.map(textOf).join(''))));
    },
  };
}

export const TEXT_BUILTINS: BuiltinTable = {
  strConcat: concatenation(stringTerm),
  uriConcat: concatenation(iriFrom),
  regex: {
    arity: [2, Infinity],
    body(use) {
      const regex = checkRegex(use, 1);
      const groups = use.indexes(2, regex && 2 + regex.groupCount()).map((index) => use.termOutput(index));
      use.compute([0, 1], groups, ([text, source]) => matchGroups(text, source, groups.length));
    },
  },
};
