/** What kinds of term each builtin can pass with. A sort is a set of kinds, as bits. */
import { isBlank, isDuration, isIri, isLiteral, isNumeric, isTemporal, termValue } from '#rdf';
import type { RuleTerm } from '../language/syntax.js';

const [NUMBER, TIME, TEXT, OTHER_LITERAL, IRI, BLANK, FUNCTOR, DURATION] = [1, 2, 4, 8, 16, 32, 64, 128];
const LITERAL = NUMBER | TIME | DURATION | TEXT | OTHER_LITERAL;
const NODE = IRI | BLANK;
const ORDERED = NUMBER | TIME | DURATION;
const ANY = LITERAL | NODE | FUNCTOR;

export const Sort = { any: ANY, node: NODE } as const;

const NAMES = [
  [LITERAL, 'a literal'],
  [NUMBER, 'a number'],
  [TIME, 'a date or time'],
  [DURATION, 'a duration'],
  [TEXT, 'text'],
  [OTHER_LITERAL, 'a literal of another type, or an ill-formed one'],
  [IRI, 'an IRI'],
  [BLANK, 'a blank node'],
  [FUNCTOR, 'a functor'],
] as const;

export function describeSort(sort: number): string {
  const names: string[] = [];
  for (const [bits, name] of NAMES) {
    if ((sort & bits) !== bits) continue;
    names.push(name);
    sort &= ~bits;
  }
  return names.join(' or ');
}

export function sortOfConstant(term: RuleTerm): number {
  if (typeof term !== 'string') return FUNCTOR;
  if (!isLiteral(term)) return isIri(term) ? IRI : isBlank(term) ? BLANK : ANY;
  const value = termValue(term);
  if (value === undefined) return OTHER_LITERAL;
  if (isNumeric(value)) return NUMBER;
  if (isTemporal(value)) return TIME;
  if (isDuration(value)) return DURATION;
  return value.kind === 'string' ? TEXT : OTHER_LITERAL;
}

/** The kinds that `sum` relates, as in `left + right = result`. */
const SUMS = [
  [NUMBER, NUMBER, NUMBER],
  [TIME, DURATION, TIME],
  [DURATION, TIME, TIME],
  [DURATION, DURATION, DURATION],
];
const DIFFERENCES = SUMS.map(([left, right, result]) => [result, right, left]);

/** For a builtin whose arguments limit each other: the kinds that can stand together. */
export const COMBINATIONS: ReadonlyMap<string, readonly (readonly number[])[]> = new Map([
  ['sum', SUMS],
  ['math:sum', SUMS],
  ['difference', DIFFERENCES],
  ['math:difference', DIFFERENCES],
]);

/** The sort of the argument at an index, of so many. */
type Signature = (index: number, count: number) => number;

const each =
  (...sorts: number[]): Signature =>
  (index) =>
    sorts[Math.min(index, sorts.length - 1)];
const giving =
  (result: number): Signature =>
  (index, count) =>
    index === count - 1 ? result : ANY;

const TABLE: readonly (readonly [names: string, Signature])[] = [
  ['lessThan greaterThan le ge min max math:min math:max', each(ORDERED)],
  ['math:lessThan math:greaterThan math:notLessThan math:notGreaterThan', each(ORDERED)],
  ['sum difference math:sum math:difference', each(ORDERED)],
  ['product quotient math:product math:quotient', each(NUMBER | DURATION)],
  ['math:integerQuotient', each(NUMBER | DURATION, NUMBER | DURATION, NUMBER)],
  ['addOne math:remainder math:exponentiation math:negation math:absoluteValue', each(NUMBER)],
  ['math:rounded math:floor math:ceiling', each(NUMBER)],
  ['strConcat string:concatenation string:scrape string:replace', giving(TEXT)],
  ['string:length list:count countLiteralValues', giving(NUMBER)],
  ['uriConcat', giving(IRI)],
  ['regex', each(LITERAL | IRI, LITERAL, TEXT)],
  ['now', each(TIME)],
  ['time:localTime time:gmTime', giving(TIME)],
  ['isLiteral illTyped differentValues', each(LITERAL)],
  ['notLiteral', each(NODE)],
  ['isBNode makeTemp', each(BLANK)],
  ['notBNode', each(ANY & ~BLANK)],
  ['isFunctor', each(FUNCTOR)],
  ['notFunctor', each(ANY & ~FUNCTOR)],
  ['isDType', each(LITERAL | BLANK, IRI)],
  ['outsideDatatype', each(LITERAL, IRI)],
  ['makeSkolem', each(BLANK, ANY)],
  ['makeInstance', giving(BLANK)],
  ['listLength list:length', each(NODE, NUMBER)],
  ['listEntry', each(NODE, NUMBER, ANY)],
  ['listContains list:member', each(NODE, ANY)],
  ['log:dtlit', each(LITERAL, IRI, LITERAL)],
  ['log:uri', each(IRI, LITERAL)],
];

export const SIGNATURES: ReadonlyMap<string, Signature> = new Map(
  TABLE.flatMap(([names, signature]) => names.split(' ').map((name) => [name, signature] as const)),
);
