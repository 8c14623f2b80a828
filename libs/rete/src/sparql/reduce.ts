/** SPARQL's aggregate functions. Each sorts first, so that its result does not depend on the history. */
import {
  calculate,
  compareStrings,
  integerValue,
  isBlank,
  isDuration,
  isNumeric,
  stringTerm,
  termValue,
  valueTerm,
  type TermText,
  type Value,
} from '#rdf';
import { compareTerms, type Aggregate } from '#sparql';
import { textOf } from '../builtins/values.js';
import { UNDEF } from './solutions.js';

/** @param column The value of the aggregate's expression in each solution of the group. */
export function reduceColumn(
  { name, distinct, separator = ' ' }: Aggregate,
  column: readonly TermText[],
): TermText {
  const values = (distinct ? [...new Set(column)] : column).filter((term) => term !== UNDEF);
  if (name === 'count') return valueTerm(integerValue(values.length));
  if (name !== 'sample' && column.includes(UNDEF)) return UNDEF;
  values.sort(compareStrings);
  if (name === 'group_concat')
    return values.some(isBlank) ? UNDEF : stringTerm(values.map(textOf).join(separator));
  if (name === 'sum' || name === 'avg') {
    const sum = sumOf(values);
    const result =
      name === 'avg' && sum && values.length > 0 ? calculate('/', sum, integerValue(values.length)) : sum;
    return result ? valueTerm(result) : UNDEF;
  }
  const sign = name === 'max' ? -1 : 1;
  return values.reduce(
    (best, term) => (sign * compareTerms(term, best) < 0 ? term : best),
    values.at(0) ?? UNDEF,
  );
}

function sumOf(terms: readonly TermText[]): Value | undefined {
  let sum: Value | undefined = integerValue(0);
  for (const [index, term] of terms.entries()) {
    const value = termValue(term);
    if (!sum || !value || !(isNumeric(value) || isDuration(value))) return undefined;
    sum = index === 0 ? value : calculate('+', sum, value);
  }
  return sum;
}
