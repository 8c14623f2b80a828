import {
  compareNumbers,
  compareValues,
  epochSeconds,
  isDuration,
  isNumeric,
  isTemporal,
  sameValueKey,
  toDouble,
  type NumericValue,
  type TermText,
} from '#rdf';
import { Term, type Result } from './term.js';

/** `=`. Literals of an unknown datatype may stand for any value, so that they differ is an error. */
export function areEqual(left: Term, right: Term): boolean | undefined {
  if (!left.isLiteral || !right.isLiteral)
    return left.isLiteral === right.isLiteral && left.text === right.text;
  const [a, b] = [left.value, right.value];
  if (!a || !b) {
    if (left.text === right.text) return true;
    return a?.kind === 'langString' || b?.kind === 'langString' ? false : undefined;
  }
  const order = compareValues(a, b);
  if (order !== undefined) return order === 0;
  if (a.kind !== b.kind || a.kind === 'langString' || isDuration(a)) return false;
  return isTemporal(a) || isTemporal(b) || isDuration(b) ? undefined : a.value === b.value;
}

/** The name of `equalityKey` as a function, which no query can spell. */
export const EQUALITY_KEY = ' equality key';

/** A text that is the same for terms that are equal, and seldom for others. Any number may be compared as a float. */
export function equalityKey({ text, value }: Term): string {
  if (value && isNumeric(value)) return String(Math.fround(toDouble(value)));
  return sameValueKey(text);
}

const MEAN_SECONDS_A_MONTH = 2_629_746;

/** Terms of one rank have a total order. */
function rankOf(term: Result): string {
  if (!term) return '0';
  const { value } = term;
  if (!value) return term.isLiteral ? 'unknown' : term.text.startsWith('_') ? '1' : '2';
  if (isNumeric(value)) return Number.isNaN(value.value) ? '3' : '4';
  if (value.kind === 'string' || value.kind === 'langString') return '5';
  return isDuration(value) ? 'duration' : value.kind;
}

/** A term, prepared so that most comparisons are of two doubles or two strings. */
export interface SortKey {
  readonly rank: string;
  readonly number: number;
  readonly text: string;
  /** Decides between two terms that the rest leaves level: an exact number, or a language. */
  readonly detail: NumericValue | string;
}

const HIGH_UNITS = /[\uD800-\uFFFF]/g;

/** Moves the surrogates above the other units, so that `<` orders by code point. */
function inCodePointOrder(text: string): string {
  if (text.search(HIGH_UNITS) < 0) return text;
  return text.replace(HIGH_UNITS, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\uE000' ? 0x2000 : -0x800)),
  );
}

export function sortKey(term: Result): SortKey {
  const value = term?.value;
  const rank = rankOf(term);
  if (!value) return { rank, number: 0, text: inCodePointOrder(term?.iri ?? term?.text ?? ''), detail: '' };
  if (isNumeric(value)) return { rank, number: toDouble(value) || 0, text: '', detail: value };
  if (isTemporal(value)) return { rank, number: epochSeconds(value), text: value.fraction, detail: '' };
  if (isDuration(value)) {
    return {
      rank,
      number: value.months * MEAN_SECONDS_A_MONTH + value.seconds.toNumber(),
      text: '',
      detail: '',
    };
  }
  const detail = value.kind === 'langString' ? value.language : '';
  return { rank, number: 0, text: inCodePointOrder(String(value.value)), detail };
}

/** https://www.w3.org/TR/sparql11-query/#modOrderBy. Two spellings of one value are level. */
export function sortKeyOf(text: TermText | undefined): SortKey {
  return sortKey(text === undefined ? undefined : Term.ofText(text));
}

export function compareSortKeys(left: SortKey, right: SortKey): number {
  if (left.rank !== right.rank) return left.rank < right.rank ? -1 : 1;
  if (left.number !== right.number) return left.number < right.number ? -1 : 1;
  if (left.text !== right.text) return left.text < right.text ? -1 : 1;
  if (typeof left.detail !== 'string' && typeof right.detail !== 'string')
    return compareNumbers(left.detail, right.detail) || 0;
  return left.detail === right.detail ? 0 : left.detail < right.detail ? -1 : 1;
}
