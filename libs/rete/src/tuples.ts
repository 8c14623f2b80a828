/**
 * Structured terms. A tuple's text is `(` and then each part as its length, a colon and its text, so it
 * holds no term ids and outlives its parts. A functor is a tuple whose first part is its name.
 */
import type { TermText } from '#rdf';

/** The empty tuple, which fills the places that an internal fact does not need. */
export const UNIT = '(';
export const TUPLE_KIND = UNIT.charCodeAt(0);

const FUNCTOR_MARK = '&';

export function tupleTerm(parts: readonly TermText[]): TermText {
  let text = UNIT;
  for (const part of parts) text += `${part.length}:${part}`;
  return text;
}

export function isTuple(term: TermText): boolean {
  return term.startsWith(UNIT);
}

export function partsOf(tuple: TermText): TermText[] {
  const parts: TermText[] = [];
  for (let at = UNIT.length; at < tuple.length;) {
    const start = tuple.indexOf(':', at) + 1;
    at = start + Number(tuple.slice(at, start - 1));
    parts.push(tuple.slice(start, at));
  }
  return parts;
}

/** The first part of every functor with this name. */
export function functorTag(name: string): TermText {
  return FUNCTOR_MARK + name;
}

export function functorOf(term: TermText): { name: string; args: TermText[] } | undefined {
  if (!isTuple(term)) return undefined;
  const [tag = '', ...args] = partsOf(term);
  return tag.startsWith(FUNCTOR_MARK) ? { name: tag.slice(1), args } : undefined;
}

const MAX_SHOWN_DEPTH = 32;

/** A term for people to read: N-Triples, with `name(…)` for a functor. */
export function showTerm(term: TermText, depth = 0): string {
  if (!isTuple(term)) return term;
  if (depth === MAX_SHOWN_DEPTH) return '…';
  const { name, args } = functorOf(term) ?? { name: '', args: partsOf(term) };
  return `${name}(${args.map((part) => showTerm(part, depth + 1)).join(', ')})`;
}
