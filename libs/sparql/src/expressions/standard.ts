/** The operators and functions whose value follows from their arguments: https://www.w3.org/TR/sparql11-query/#SparqlOps */
import {
  absoluteNumber,
  calculate,
  compareValues,
  durationValue,
  iriTerm,
  isAbsoluteIri,
  isBlank,
  isDatatypeIri,
  isLanguageTag,
  isTemporal,
  negateNumber,
  roundNumber,
  secondsOf,
  typedTerm,
  XSD,
  zoneLexical,
  type ArithmeticOperator,
  type NumericValue,
  type Rounding,
  type TemporalValue,
} from '#rdf';
import { namedTerm, resolveName } from '../iris.js';
import { areEqual } from './comparison.js';
import { STRING_FUNCTIONS } from './strings.js';
import {
  booleanResult,
  effectiveBoolean,
  integerResult,
  stringResult,
  Term,
  valueResult,
  type PureFunction,
  type Result,
} from './term.js';

function negated(value: boolean | undefined): Result {
  return booleanResult(value === undefined ? value : !value);
}

function comparison(holds: (order: number) => boolean): PureFunction {
  return [
    2,
    2,
    ({ value: left }, { value: right }) => {
      const order = left && right && compareValues(left, right);
      return order === undefined ? order : booleanResult(holds(order));
    },
  ];
}

function arithmetic(operator: ArithmeticOperator): PureFunction {
  return [
    2,
    2,
    ({ value: left }, { value: right }) => valueResult(left && right && calculate(operator, left, right)),
  ];
}

/** A whole decimal is spelt without its point, as it is in the specification's examples. */
function withoutPoint(number: NumericValue): Term {
  return number.kind === 'decimal'
    ? Term.ofText(typedTerm(number.value.toFixed(), `${XSD}decimal`))
    : Term.ofValue(number);
}

function rounding(direction: Rounding): PureFunction {
  return [1, 1, ({ number }) => number && withoutPoint(roundNumber(number, direction))];
}

function onNumber(apply: (number: NumericValue) => NumericValue): PureFunction {
  return [1, 1, ({ number }) => valueResult(number && apply(number))];
}

/** A function of the dates and times whose kind has the field. */
function onTemporal(kinds: RegExp, apply: (value: TemporalValue) => Result): PureFunction {
  return [
    1,
    1,
    ({ value }) => (value && isTemporal(value) && kinds.test(value.kind) ? apply(value) : undefined),
  ];
}

function iri(term: Term, base?: Term): Result {
  if (term.iri !== undefined) return term;
  const { simple } = term;
  const resolved = simple === undefined ? simple : resolveName(simple, base?.iri);
  if (resolved === undefined || !(isAbsoluteIri(resolved) || resolved.startsWith('_:'))) return undefined;
  return Term.ofText(namedTerm(resolved));
}

function strlang({ simple }: Term, { simple: language = '' }: Term): Result {
  return isLanguageTag(language) ? stringResult(simple, language.toLowerCase()) : undefined;
}

function strdt({ simple }: Term, { iri: datatype }: Term): Result {
  if (simple === undefined || datatype === undefined || !isDatatypeIri(datatype)) return undefined;
  return Term.ofText(typedTerm(simple, datatype));
}

export const STANDARD_FUNCTIONS: Record<string, PureFunction> = {
  ...STRING_FUNCTIONS,
  '!': [1, 1, (term) => negated(effectiveBoolean(term))],
  '=': [2, 2, (left, right) => booleanResult(areEqual(left, right))],
  '!=': [2, 2, (left, right) => negated(areEqual(left, right))],
  '<': comparison((order) => order < 0),
  '>': comparison((order) => order > 0),
  '<=': comparison((order) => order <= 0),
  '>=': comparison((order) => order >= 0),
  '+': arithmetic('+'),
  '-': arithmetic('-'),
  '*': arithmetic('*'),
  '/': arithmetic('/'),
  uplus: onNumber((number) => number),
  uminus: onNumber(negateNumber),
  abs: onNumber(absoluteNumber),
  round: rounding('round'),
  ceil: rounding('ceil'),
  floor: rounding('floor'),

  sameterm: [2, 2, (left, right) => booleanResult(left.text === right.text)],
  isiri: [1, 1, (term) => booleanResult(term.iri !== undefined)],
  isblank: [1, 1, (term) => booleanResult(!term.isLiteral && isBlank(term.text))],
  isliteral: [1, 1, (term) => booleanResult(term.isLiteral)],
  isnumeric: [1, 1, (term) => booleanResult(term.number !== undefined)],
  str: [1, 1, (term) => stringResult(term.lexical)],
  lang: [1, 1, ({ literal }) => stringResult(literal?.language)],
  datatype: [1, 1, ({ literal }) => literal && Term.ofText(iriTerm(literal.datatype))],
  /** The parser adds the base as a second argument. */
  iri: [1, 2, iri],
  strlang: [2, 2, strlang],
  strdt: [2, 2, strdt],

  year: onTemporal(/date|Year/, ({ year }) => integerResult(year)),
  month: onTemporal(/date|Month/, ({ month }) => integerResult(month)),
  day: onTemporal(/date|Day/, ({ day }) => integerResult(day)),
  hours: onTemporal(/time/i, ({ hour }) => integerResult(hour)),
  minutes: onTemporal(/time/i, ({ minute }) => integerResult(minute)),
  seconds: onTemporal(/time/i, (value) => withoutPoint({ kind: 'decimal', value: secondsOf(value) })),
  timezone: onTemporal(/./, ({ zone }) =>
    zone === undefined ? zone : valueResult(durationValue('dayTimeDuration', 0, zone * 60)),
  ),
  tz: onTemporal(/./, ({ zone }) => stringResult(zoneLexical(zone))),
};
