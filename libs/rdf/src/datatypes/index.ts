export { durationLengths, durationValue } from './durations.js';
export {
  canonicalLexical,
  isIllFormed,
  isInValueSpace,
  isKnownDatatype,
  termValue,
  valueTerm,
} from './lexical.js';
export {
  absoluteNumber,
  calculateNumbers,
  compareNumbers,
  convertNumber,
  integerValue,
  negateNumber,
  roundNumber,
  toDecimal,
  toDouble,
  type ArithmeticOperator,
  type Rounding,
} from './numbers.js';
export { calculate, compareStrings, compareValues, isSameValue, sameValueKey } from './operators.js';
export { epochSeconds, narrowTemporal, secondsOf, zoneLexical } from './temporal.js';
export {
  isDuration,
  isNumeric,
  isTemporal,
  type DurationValue,
  type NumericValue,
  type TemporalValue,
  type Value,
} from './values.js';
