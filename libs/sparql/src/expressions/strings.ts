/** https://www.w3.org/TR/sparql11-query/#func-strings */
import { createHash } from 'node:crypto';
import { toDouble } from '#rdf';
import {
  booleanResult,
  checkStringLength,
  integerResult,
  stringResult,
  type PureFunction,
  type Result,
  type Term,
} from './term.js';

export interface Text {
  readonly value: string;
  readonly language?: string;
}

/** The value of a string, with or without a language. */
export function textOf({ value }: Term): Text | undefined {
  return value?.kind === 'string' || value?.kind === 'langString' ? value : undefined;
}

export function onText(apply: (text: string, language?: string) => Result): PureFunction {
  return [
    1,
    1,
    (term) => {
      const text = textOf(term);
      return text && apply(text.value, text.language);
    },
  ];
}

function onCompatibleTexts(apply: (text: string, part: string, language?: string) => Result): PureFunction {
  return [
    2,
    2,
    (left, right) => {
      const [text, part] = [textOf(left), textOf(right)];
      if (!text || !part || (part.language && part.language !== text.language)) return undefined;
      return apply(text.value, part.value, text.language);
    },
  ];
}

function hash(algorithm: string): PureFunction {
  const digest = (text: string): string => createHash(algorithm).update(text).digest('hex');
  return [1, 1, ({ simple }) => (simple === undefined ? simple : stringResult(digest(simple)))];
}

const SURROGATE = /[\uD800-\uDFFF]/;

/** The offset that lies a number of code points after another. */
function advance(text: string, offset: number, codePoints: number): number {
  for (; codePoints > 0 && offset < text.length; codePoints--) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return offset;
}

function codePointLength(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let length = 0;
  for (let offset = 0; offset < text.length; offset = advance(text, offset, 1)) length++;
  return length;
}

/** The code points from `start` up to `end`, counted from 0. */
export function substring(term: Term, start: number, end: number): Result {
  const text = textOf(term);
  if (!text) return undefined;
  const offset = advance(text.value, 0, start);
  const part = text.value.slice(offset, advance(text.value, offset, end - Math.max(start, 0)));
  return stringResult(part, text.language);
}

function substr(term: Term, from: Term, count?: Term): Result {
  if (!from.number || (count && !count.number)) return undefined;
  const start = Math.round(toDouble(from.number)) - 1;
  return substring(term, start, count?.number ? start + Math.round(toDouble(count.number)) : Infinity);
}

export function joinStrings(parts: readonly string[], separator: string): string {
  checkStringLength(parts.reduce((length, part) => length + part.length + separator.length, 0));
  return parts.join(separator);
}

function concat(...terms: Term[]): Result {
  const texts = terms.map(textOf);
  if (!texts.every((text) => text !== undefined)) return undefined;
  const language = texts.at(0)?.language;
  const values = texts.map(({ value }) => value);
  return stringResult(
    joinStrings(values, ''),
    texts.every((text) => text.language === language) ? language : '',
  );
}

function langMatches({ simple: tag }: Term, { simple: range }: Term): Result {
  if (tag === undefined || range === undefined) return undefined;
  if (range === '*') return booleanResult(tag !== '');
  return booleanResult(`${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase()));
}

function encodeForUri(text: string): string {
  const percent = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text).replace(/[!'()*]/g, percent);
}

export const STRING_FUNCTIONS: Record<string, PureFunction> = {
  strlen: onText((text) => integerResult(codePointLength(text))),
  substr: [2, 3, substr],
  ucase: onText((text, language) => stringResult(text.toUpperCase(), language)),
  lcase: onText((text, language) => stringResult(text.toLowerCase(), language)),
  strstarts: onCompatibleTexts((text, part) => booleanResult(text.startsWith(part))),
  strends: onCompatibleTexts((text, part) => booleanResult(text.endsWith(part))),
  contains: onCompatibleTexts((text, part) => booleanResult(text.includes(part))),
  strbefore: onCompatibleTexts((text, part, language) => {
    const at = text.indexOf(part);
    return at < 0 ? stringResult('') : stringResult(text.slice(0, at), language);
  }),
  strafter: onCompatibleTexts((text, part, language) => {
    const at = text.indexOf(part);
    return at < 0 ? stringResult('') : stringResult(text.slice(at + part.length), language);
  }),
  encode_for_uri: onText((text) => stringResult(encodeForUri(text))),
  concat: [0, Infinity, concat],
  langmatches: [2, 2, langMatches],
  md5: hash('md5'),
  sha1: hash('sha1'),
  sha256: hash('sha256'),
  sha384: hash('sha384'),
  sha512: hash('sha512'),
};
