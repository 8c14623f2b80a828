/** The functions that are called by IRI: casts, and those of ARQ and XPath that Jena's users rely on. */
import { compareNumbers, isBlank, isKnownDatatype, labelOf, splitAtXmlName, toDouble, XSD } from '#rdf';
import { cast } from './casts.js';
import { EQUALITY_KEY, equalityKey } from './comparison.js';
import { sprintf } from './sprintf.js';
import { STANDARD_FUNCTIONS } from './standard.js';
import { joinStrings, onText, substring } from './strings.js';
import {
  booleanResult,
  doubleResult,
  effectiveBoolean,
  stringResult,
  type PureFunction,
  type Result,
  type Term,
} from './term.js';

const AFN = 'http://jena.apache.org/ARQ/function#';
const OLD_AFN = 'http://jena.hpl.hp.com/ARQ/function#';
const FN = 'http://www.w3.org/2005/xpath-functions#';
const MATH = 'http://www.w3.org/2005/xpath-functions/math#';

function inNamespace<Value>(namespace: string, entries: Record<string, Value>): [string, Value][] {
  return Object.entries(entries).map(([name, value]) => [namespace + name, value]);
}

const temporalFields = (source: string, fields: string[]): [string, string][] =>
  fields.map((field) => [`${FN}${field}-from-${source}`, field]);

/** The IRIs that are other names for SPARQL's own functions. */
const ALIASES = new Map([
  ['uri', 'iri'],
  ['isuri', 'isiri'],
  [`${AFN}now`, 'now'],
  ...inNamespace(FN, {
    substring: 'substr',
    'string-length': 'strlen',
    'upper-case': 'ucase',
    'lower-case': 'lcase',
    contains: 'contains',
    'starts-with': 'strstarts',
    'ends-with': 'strends',
    'substring-before': 'strbefore',
    'substring-after': 'strafter',
    'encode-for-uri': 'encode_for_uri',
    matches: 'regex',
    replace: 'replace',
    not: '!',
    abs: 'abs',
    round: 'round',
    floor: 'floor',
    ceiling: 'ceil',
  }),
  ...temporalFields('dateTime', ['year', 'month', 'day', 'hours', 'minutes', 'seconds', 'timezone']),
  ...temporalFields('date', ['year', 'month', 'day', 'timezone']),
  ...temporalFields('time', ['hours', 'minutes', 'seconds', 'timezone']),
]);

/** The one name by which the algebra knows a function. */
export function canonicalName(name: string): string {
  const current = name.startsWith(OLD_AFN) ? AFN + name.slice(OLD_AFN.length) : name;
  return ALIASES.get(current) ?? current;
}

function onDoubles(count: number, apply: (...numbers: number[]) => number): PureFunction {
  return [
    count,
    count,
    (...terms) => {
      const numbers = terms.map(({ number }) => number);
      return numbers.every((number) => number !== undefined)
        ? doubleResult(apply(...numbers.map(toDouble)))
        : undefined;
    },
  ];
}

function partOfIri(part: 'namespace' | 'local'): PureFunction {
  return [1, 1, ({ iri }) => (iri === undefined ? iri : stringResult(splitAtXmlName(iri)[part]))];
}

function joined(separator: string | undefined, terms: Term[]): Result {
  const parts = terms.map(({ lexical }) => lexical);
  if (separator === undefined || !parts.every((part) => part !== undefined)) return undefined;
  return stringResult(joinStrings(parts, separator));
}

function javaSubstring(term: Term, start: Term, end?: Term): Result {
  if (!start.number || (end && !end.number)) return undefined;
  return substring(term, toDouble(start.number), end?.number ? toDouble(end.number) : Infinity);
}

function extreme(sign: number): PureFunction {
  return [2, 2, (a, b) => a.number && b.number && (compareNumbers(a.number, b.number) * sign < 0 ? b : a)];
}

function sha1sum({ lexical }: Term): Result {
  const text = stringResult(lexical);
  return text && STANDARD_FUNCTIONS.sha1[2](text);
}

const UNARY_MATH = ['sqrt', 'exp', 'log', 'log10', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const;

const FUNCTIONS = new Map<string, PureFunction>([
  ...Object.entries(STANDARD_FUNCTIONS),
  ...inNamespace<PureFunction>(AFN, {
    localname: partOfIri('local'),
    namespace: partOfIri('namespace'),
    bnode: [1, 1, ({ text }) => (isBlank(text) ? stringResult(labelOf(text)) : undefined)],
    strjoin: [1, Infinity, (separator, ...terms) => joined(separator.lexical, terms)],
    substr: [2, 3, javaSubstring],
    substring: [2, 3, javaSubstring],
    sprintf: [
      1,
      Infinity,
      ({ simple }, ...args) => (simple === undefined ? simple : stringResult(sprintf(simple, args))),
    ],
    sha1sum: [1, 1, sha1sum],
    min: extreme(-1),
    max: extreme(1),
    sqrt: onDoubles(1, Math.sqrt),
    pi: onDoubles(0, () => Math.PI),
    e: onDoubles(0, () => Math.E),
  }),
  ...inNamespace<PureFunction>(FN, {
    concat: [0, Infinity, (...terms) => joined('', terms)],
    boolean: [1, 1, (term) => booleanResult(effectiveBoolean(term))],
    'normalize-space': onText((text, language) =>
      stringResult(text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, ''), language),
    ),
  }),
  ...inNamespace<PureFunction>(MATH, {
    ...Object.fromEntries(UNARY_MATH.map((name) => [name, onDoubles(1, (number) => Math[name](number))])),
    pi: onDoubles(0, () => Math.PI),
    exp10: onDoubles(1, (power) => 10 ** power),
    pow: onDoubles(2, Math.pow),
    atan2: onDoubles(2, Math.atan2),
  }),
]);

/** The function with this canonical name, if its value follows from its arguments alone. */
export function pureFunction(name: string): PureFunction | undefined {
  if (name.startsWith(XSD) && isKnownDatatype(name)) return [1, 1, (term) => cast(term, name)];
  if (name === EQUALITY_KEY) return [1, 1, (term) => stringResult(equalityKey(term))];
  return FUNCTIONS.get(name);
}
