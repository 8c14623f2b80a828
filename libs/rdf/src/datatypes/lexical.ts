/** Between literals and values: https://www.w3.org/TR/xmlschema11-2/#built-in-datatypes */
import {
  isLiteral,
  literalOf,
  RDF,
  stringTerm,
  taggedTerm,
  XSD,
  type Literal,
  type TermText,
} from '../terms.js';
import { NAME_PART, NAME_START } from '../formats/grammar.js';
import { durationLexical, parseDuration } from './durations.js';
import { convertNumber, numberLexical, parseNumber } from './numbers.js';
import { parseTemporal, temporalLexical } from './temporal.js';
import { isDuration, isNumeric, isTemporal, TEMPORAL_KINDS, type Value } from './values.js';

interface Datatype {
  /** Reads a lexical form of the base type. */
  parse(lexical: string, language: string): Value | undefined;
  contains(value: Value): boolean;
}

const XSD_STRING = `${XSD}string`;
const datatypes = new Map<string, Datatype>();

function define(name: string, parse: Datatype['parse'], contains?: Datatype['contains']): void {
  datatypes.set(XSD + name, { parse, contains: contains ?? ((value) => value.kind === name) });
}

const INTEGER_RANGES: Record<string, [bigint | number, bigint | number]> = {
  integer: [-Infinity, Infinity],
  nonPositiveInteger: [-Infinity, 0],
  negativeInteger: [-Infinity, -1],
  nonNegativeInteger: [0, Infinity],
  positiveInteger: [1, Infinity],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  int: [-(2 ** 31), 2 ** 31 - 1],
  short: [-32_768, 32_767],
  byte: [-128, 127],
  unsignedLong: [0, 2n ** 64n - 1n],
  unsignedInt: [0, 2 ** 32 - 1],
  unsignedShort: [0, 65_535],
  unsignedByte: [0, 255],
};
for (const [name, [least, greatest]] of Object.entries(INTEGER_RANGES)) {
  define(
    name,
    (lexical) => parseNumber(lexical, 'integer'),
    (value) => {
      const whole =
        value.kind === 'decimal' && value.value.isInteger() ? convertNumber(value, 'integer') : value;
      return whole?.kind === 'integer' && whole.value >= least && whole.value <= greatest;
    },
  );
}
define(
  'decimal',
  (lexical) => parseNumber(lexical, 'decimal'),
  ({ kind }) => kind === 'decimal' || kind === 'integer',
);
for (const kind of ['float', 'double'] as const) define(kind, (lexical) => parseNumber(lexical, kind));

const STRING_PATTERNS: Record<string, RegExp> = {
  string: /^/,
  normalizedString: /^[^\t\n\r]*$/,
  token: /^(?! |.*(?: {2}| $))[^\t\n\r]*$/s,
  language: /^[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*$/,
  NMTOKEN: new RegExp(`^[${NAME_PART}.:]+$`),
  Name: new RegExp(`^[${NAME_START}:][${NAME_PART}.:]*$`),
  NCName: new RegExp(`^[${NAME_START}][${NAME_PART}.]*$`),
};
for (const [name, pattern] of Object.entries(STRING_PATTERNS)) {
  define(
    name,
    (value) => ({ kind: 'string', value }),
    (value) => value.kind === 'string' && pattern.test(value.value),
  );
}

for (const kind of TEMPORAL_KINDS) define(kind, (lexical) => parseTemporal(lexical, kind));
define(
  'dateTimeStamp',
  (lexical) => parseTemporal(lexical, 'dateTime'),
  (value) => value.kind === 'dateTime' && value.zone !== undefined,
);

define('duration', (lexical) => parseDuration(lexical, 'duration'), isDuration);
define(
  'yearMonthDuration',
  (lexical) => parseDuration(lexical, 'yearMonthDuration'),
  (value) => isDuration(value) && value.seconds.isZero(),
);
define(
  'dayTimeDuration',
  (lexical) => parseDuration(lexical, 'dayTimeDuration'),
  (value) => isDuration(value) && value.months === 0,
);

define('boolean', (lexical) => {
  if (lexical === 'true' || lexical === '1') return { kind: 'boolean', value: true };
  return lexical === 'false' || lexical === '0' ? { kind: 'boolean', value: false } : undefined;
});
define('anyURI', (value) => ({ kind: 'anyURI', value }));
define('hexBinary', (lexical) => {
  const isHex = lexical.length % 2 === 0 && /^[0-9a-f]*$/i.test(lexical);
  return isHex ? { kind: 'hexBinary', value: lexical.toUpperCase() } : undefined;
});
define('base64Binary', (lexical) => {
  const value = lexical.replaceAll(' ', '');
  const isBase64 = value.length % 4 === 0 && /^[A-Za-z0-9+/]*(?:[AEIMQUYcgkosw048]=|[AQgw]==)?$/.test(value);
  return isBase64 && STRING_PATTERNS.token.test(lexical) ? { kind: 'base64Binary', value } : undefined;
});

datatypes.set(`${RDF}langString`, {
  parse: (value, language) => (language ? { kind: 'langString', value, language } : undefined),
  contains: ({ kind }) => kind === 'langString',
});
datatypes.set(`${RDF}PlainLiteral`, {
  parse(lexical) {
    const at = lexical.lastIndexOf('@');
    if (at < 0) return undefined;
    const [value, language] = [lexical.slice(0, at), lexical.slice(at + 1).toLowerCase()];
    if (language === '') return { kind: 'string', value };
    return STRING_PATTERNS.language.test(language) ? { kind: 'langString', value, language } : undefined;
  },
  contains: ({ kind }) => kind === 'string' || kind === 'langString',
});

/** Whether we know the values of the datatype with this bare IRI. */
export function isKnownDatatype(datatype: string): boolean {
  return datatypes.has(datatype);
}

/** Whether a known datatype's value space holds the value: `xsd:byte` holds the decimal 1.0. */
export function isInValueSpace(value: Value, datatype: string): boolean {
  return datatypes.get(datatype)?.contains(value) ?? false;
}

/** Nothing for an ill-formed literal or an unknown datatype. */
function literalValue({ lexical, datatype, language }: Literal): Value | undefined {
  if (datatype === XSD_STRING) return { kind: 'string', value: lexical };
  const type = datatypes.get(datatype);
  const value = type?.parse(lexical, language);
  return value && type?.contains(value) ? value : undefined;
}

/** Nothing for an IRI, a blank node, an ill-formed literal or an unknown datatype. */
export function termValue(term: TermText): Value | undefined {
  return isLiteral(term) ? literalValue(literalOf(term)) : undefined;
}

/** Whether the term is a literal of a known datatype that has no such lexical form. */
export function isIllFormed(term: TermText): boolean {
  if (!isLiteral(term)) return false;
  const literal = literalOf(term);
  return isKnownDatatype(literal.datatype) && literalValue(literal) === undefined;
}

export function canonicalLexical(value: Value): string {
  if (isNumeric(value)) return numberLexical(value);
  if (isTemporal(value)) return temporalLexical(value);
  return isDuration(value) ? durationLexical(value) : String(value.value);
}

/** The canonical literal of a value. */
export function valueTerm(value: Value): TermText {
  if (value.kind === 'string') return stringTerm(value.value);
  if (value.kind === 'langString') return taggedTerm(value.value, value.language);
  return `${stringTerm(canonicalLexical(value))}^^<${XSD}${value.kind}>`;
}
