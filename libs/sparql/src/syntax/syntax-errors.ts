import type { CorollaryError } from '#rdf';
import type { Source } from './source.js';

/** The part of a Chevrotain error that we read. */
interface ParseFailure {
  readonly message: string;
  readonly token: { readonly image: string; readonly startOffset: number };
  readonly context: { readonly ruleStack: readonly string[] };
}

const SPARQL_1_2 =
  /^(?:<<|\{\||~|--(?:ltr|rtl)|(?:VERSION|TRIPLE|isTRIPLE|SUBJECT|PREDICATE|OBJECT|hasLANG|hasLANGDIR|LANGDIR|STRLANGDIR)\b)/i;

function refusalOf12(source: Source, offset: number): CorollaryError | undefined {
  const { text } = source;
  // The lexer may have taken the start of the construct for a token of SPARQL 1.1.
  const before = /(?:[A-Za-z]+|[<{]|--?)$/.exec(text.slice(Math.max(offset - 12, 0), offset))?.[0] ?? '';
  for (const start of [offset - before.length, offset]) {
    const found = SPARQL_1_2.exec(text.slice(start, start + 16))?.[0];
    if (found === undefined) continue;
    const advice = 'Use SPARQL 1.1: describe a triple with rdf:Statement, or put it in a named graph.';
    return source.error(`"${found}" is SPARQL 1.2, which is not supported. ${advice}`, start, 'sparql-1-2');
  }
  return undefined;
}

const EXPECTATIONS: [RegExp, string][] = [
  [/^(?:objectList|object|graphNode|varOrTerm|graphTerm)/i, 'an object: a variable, an IRI or a literal'],
  [/^(?:propertyList|verb|path)/i, 'a predicate: a variable, an IRI or a path'],
  [/expression$/i, 'an expression'],
  [/^select/i, '*, a variable, or (expression AS ?variable)'],
  [/^queryOrUpdate$|^query$/, 'SELECT, ASK, CONSTRUCT, DESCRIBE or an update'],
];

const TOKEN_NAMES: Partial<Record<string, string>> = {
  LCurly: '"{"',
  RCurly: '"}"',
  LParen: '"("',
  RParen: '")"',
  RSquare: '"]"',
  IriRef: 'an IRI in angle brackets',
  PNameNs: 'a prefix and a colon',
};

function expectation({ message, context }: ParseFailure): string {
  if (message.startsWith('Redundant input')) return 'Expected the end of the text';
  const token = /^Expecting (?:token of type )?--> (.+?) <--/.exec(message)?.[1];
  if (token) return `Expected ${TOKEN_NAMES[token] ?? `"${token}"`}`;
  const rule = context.ruleStack.at(-1) ?? '';
  const expected = EXPECTATIONS.find(([pattern]) => pattern.test(rule))?.[1];
  return `Expected ${expected ?? `the rest of the ${rule.replace(/[A-Z]/g, ' $&').toLowerCase()}`}`;
}

export function unexpectedToken(source: Source, failure: ParseFailure): CorollaryError {
  const { image, startOffset } = failure.token;
  if (image === '')
    return source.error(`${expectation(failure)}, but the text ends.`, source.text.trimEnd().length);
  const isData = failure.context.ruleStack.includes('quadData') && /^[?$]./.test(image);
  const isDeleted =
    /^(?:_:|\[)/.test(image) && failure.context.ruleStack.some((rule) => /^delete/.test(rule));
  let message = `${expectation(failure)}, but found "${image.slice(0, 40)}".`;
  if (isData) message = `DATA can't hold the variable ${image}. Use INSERT or DELETE with WHERE.`;
  if (isDeleted)
    message = "DELETE can't hold a blank node. Match it with a variable, or name it as <_:label>.";
  return refusalOf12(source, startOffset) ?? source.error(message, startOffset);
}

/** For the errors of the lexer and of Traqula's checks, which come as a message alone. */
export function unexpectedText(source: Source, message: string): CorollaryError {
  const at = /^unexpected character: .* at offset: (\d+)/s.exec(message)?.[1];
  if (at === undefined) {
    const variable = /\((\?.+)\)$/.exec(message)?.[1];
    return source.error(
      message.replace(/\.?$/, '.'),
      variable ? source.offsetOfVariable(variable) : source.offset,
    );
  }
  const { text } = source;
  const offset = Number(at);
  const start = offset - (/[A-Za-z]*$/.exec(text.slice(Math.max(offset - 20, 0), offset))?.[0].length ?? 0);
  const word = /^[A-Za-z]*\S\w*/u.exec(text.slice(start, offset + 30))?.[0] ?? text[offset];
  const description = /["']/.test(text[offset])
    ? 'This string has no closing quote on its line, or has an unknown escape.'
    : `"${word}" is not SPARQL. Check its spelling; an IRI needs angle brackets or a prefix.`;
  return refusalOf12(source, offset) ?? source.error(description, start);
}
