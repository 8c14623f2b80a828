/** https://www.w3.org/TR/xpath-functions-31/#casting */
import {
  canonicalLexical,
  convertNumber,
  durationValue,
  integerValue,
  isDuration,
  isNumeric,
  isTemporal,
  narrowTemporal,
  toDecimal,
  toDouble,
  typedTerm,
  XSD,
  type TemporalValue,
  type Value,
} from '#rdf';
import { effectiveBoolean, stringResult, Term, type Result } from './term.js';

/** Casts to a known XSD datatype, by way of a lexical form, so that the target's range is checked too. */
export function cast(term: Term, datatype: string): Result {
  const name = datatype.slice(XSD.length);
  const { value } = term;
  if (name === 'string') return stringResult(value ? xpathString(value) : term.lexical);
  const lexical = value ? lexicalFor(value, name) : name === 'anyURI' ? term.iri : undefined;
  const parsed = lexical === undefined ? undefined : Term.ofText(typedTerm(lexical, datatype)).value;
  if (!parsed) return undefined;
  return parsed.kind === name
    ? Term.ofValue(parsed)
    : Term.ofText(typedTerm(canonicalLexical(parsed), datatype));
}

/** XPath writes numbers of an everyday size without an exponent, and whole ones without a point. */
function xpathString(value: Value): string {
  if (!isNumeric(value)) return canonicalLexical(value);
  const size = Math.abs(toDouble(value));
  const isPlain = value.kind === 'decimal' || size === 0 || (size >= 1e-6 && size < 1e6);
  return isPlain ? toDecimal(value).toFixed() : canonicalLexical(value);
}

function lexicalFor(value: Value, name: string): string | undefined {
  if (value.kind === 'string') return value.value.trim();
  if (value.kind === name) return canonicalLexical(value);
  const converted = convert(value, name);
  return converted && canonicalLexical(converted);
}

function convert(value: Value, name: string): Value | undefined {
  if (value.kind === 'boolean') return convert(integerValue(Number(value.value)), name);
  if (isNumeric(value)) {
    if (name === 'boolean') return { kind: name, value: effectiveBoolean(Term.ofValue(value)) === true };
    if (name === 'decimal' || name === 'float' || name === 'double') return convertNumber(value, name);
    return /(?:integer|int|long|short|byte)$/i.test(name) ? convertNumber(value, 'integer') : undefined;
  }
  if (isDuration(value)) {
    if (name === 'yearMonthDuration') return durationValue(name, value.months, 0);
    if (name === 'dayTimeDuration') return durationValue(name, 0, value.seconds);
    return name === 'duration' ? value : undefined;
  }
  if (value.kind !== 'dateTime' && (value.kind !== 'date' || name === 'time')) return undefined;
  const kind = name === 'dateTimeStamp' ? 'dateTime' : name;
  return isTemporal({ kind }) ? narrowTemporal(value, kind as TemporalValue['kind']) : undefined;
}
