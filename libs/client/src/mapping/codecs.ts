import { XSD } from '#rdf/portable';
import type { Literal, NamedNode, Quad_Object } from '@rdfjs/types';
import { shown } from '../errors.js';
import { doubleLiteral, isTerm, literal, namedNode, termOf, xsdLiteral } from '../terms.js';

/** Turns a value into one term, and back. Either way, it throws where that can't be done. */
export interface Codec<T> {
  toTerm(value: T): Quad_Object;
  fromTerm(term: Quad_Object): T;
}

export interface TaggedText {
  readonly text: string;
  /** It comes back in lower case. */
  readonly language: string;
}

const INTEGER_TYPES = `integer long int short byte unsignedLong unsignedInt unsignedShort unsignedByte
  nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger`.split(/\s+/);
const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const DOUBLE = /^([+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$/;
const DATE = /^-?\d{4,}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(Z|[+-]\d\d:\d\d)?$/;
const DATE_TIME = /^(-?)(\d{4,})(-\d\d-(\d\d))(T\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?$/;
const BASE_64 = /^[A-Za-z0-9+/ ]*={0,2}$/;

function expect(isSo: boolean, expected: string): asserts isSo {
  if (!isSo) throw new TypeError(`expected ${expected}`);
}

/** The text of a literal that has one of these XSD types, the first being the usual one. */
function lexical(term: Quad_Object, types: readonly string[], form?: RegExp): string {
  const isTyped = term.termType === 'Literal' && types.some((type) => term.datatype.value === XSD + type);
  expect(isTyped && (form?.test(term.value) ?? true), `a well-formed xsd:${types[0]}`);
  return term.value;
}

/** For a datatype that JavaScript has no exact type for. */
function textCodec(types: readonly string[], form: RegExp, example: string): Codec<string> {
  return {
    toTerm(value) {
      expect(typeof value === 'string' && form.test(value), `a string such as "${example}"`);
      return xsdLiteral(value, types[0]);
    },
    fromTerm: (term) => lexical(term, types, form),
  };
}

function primitive<T extends string | boolean | bigint>(
  type: string,
  fromTerm: (term: Quad_Object) => T,
): Codec<T> {
  return {
    toTerm(value) {
      expect(typeof value === type, `a ${type}`);
      return termOf(value) as Literal;
    },
    fromTerm,
  };
}

function safeInteger(value: number): number {
  expect(Number.isSafeInteger(value), 'a whole number of at most 53 bits');
  return value;
}

function parseDateTime(term: Quad_Object): Date {
  const parts: (string | undefined)[] =
    DATE_TIME.exec(lexical(term, ['dateTime', 'dateTimeStamp'], DATE_TIME)) ?? [];
  const [, sign, year = '', monthAndDay = '', day, time = '', zone = 'Z'] = parts;
  const date = `${sign || '+'}${year.padStart(6, '0')}${monthAndDay}`;
  const parsed = new Date(date + time + zone);
  // JavaScript would read the 30th of February as a day in March.
  const isRealDay = new Date(`${date}T00:00:00Z`).getUTCDate() === Number(day);
  expect(isRealDay && !Number.isNaN(parsed.getTime()), 'a time that exists, and that a Date can hold');
  return parsed;
}

export interface Codecs {
  /** Reads a tagged string too, without its tag. */
  readonly string: Codec<string>;
  readonly taggedText: Codec<TaggedText>;
  readonly boolean: Codec<boolean>;
  readonly integer: Codec<number>;
  readonly bigint: Codec<bigint>;
  /** Reads any numeric type. */
  readonly double: Codec<number>;
  /** As text, so that no digit is lost. */
  readonly decimal: Codec<string>;
  /** A time without a zone is read as UTC. */
  readonly dateTime: Codec<Date>;
  /** As text, such as `2026-01-05`. */
  readonly date: Codec<string>;
  readonly bytes: Codec<Uint8Array>;
  /** A link that is not followed. */
  readonly iri: Codec<string>;
  readonly term: Codec<Quad_Object>;
  /** Strings that stand for IRIs. */
  oneOf<Name extends string>(iris: Readonly<Record<Name, NamedNode>>): Codec<Name>;
}

export const codecs: Codecs = {
  string: primitive('string', (term) => {
    if (term.termType === 'Literal' && term.language) return term.value;
    return lexical(term, ['string', 'normalizedString', 'token', 'anyURI']);
  }),
  taggedText: {
    toTerm({ text, language }) {
      expect(
        typeof text === 'string' && typeof language === 'string' && language !== '',
        '{ text, language }',
      );
      return literal(text, language);
    },
    fromTerm(term) {
      expect(term.termType === 'Literal' && term.language !== '', 'a string with a language tag');
      return { text: term.value, language: term.language };
    },
  },
  boolean: primitive('boolean', (term) =>
    ['true', '1'].includes(lexical(term, ['boolean'], /^(true|false|1|0)$/)),
  ),
  integer: {
    toTerm: (value) => termOf(safeInteger(value)) as Literal,
    fromTerm: (term) => safeInteger(Number(lexical(term, INTEGER_TYPES, INTEGER))),
  },
  bigint: primitive('bigint', (term) => BigInt(lexical(term, INTEGER_TYPES, INTEGER))),
  double: {
    toTerm(value) {
      expect(typeof value === 'number', 'a number');
      return doubleLiteral(value);
    },
    fromTerm: (term) =>
      Number(
        lexical(term, ['double', 'float', 'decimal', ...INTEGER_TYPES], DOUBLE).replace('INF', 'Infinity'),
      ),
  },
  decimal: textCodec(['decimal', ...INTEGER_TYPES], DECIMAL, '9.99'),
  dateTime: {
    toTerm(value) {
      expect(value instanceof Date, 'a Date');
      return termOf(value) as Literal;
    },
    fromTerm: parseDateTime,
  },
  date: textCodec(['date'], DATE, '2026-01-05'),
  bytes: {
    toTerm(value) {
      expect(value instanceof Uint8Array, 'a Uint8Array');
      return xsdLiteral(
        btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join('')),
        'base64Binary',
      );
    },
    fromTerm: (term) =>
      Uint8Array.from(atob(lexical(term, ['base64Binary'], BASE_64)), (byte) => byte.charCodeAt(0)),
  },
  iri: {
    toTerm: namedNode,
    fromTerm(term) {
      expect(term.termType === 'NamedNode', 'an IRI');
      return term.value;
    },
  },
  term: {
    toTerm(value) {
      expect(isTerm(value), 'an RDF/JS term');
      return value;
    },
    fromTerm: (term) => term,
  },
  oneOf<Name extends string>(iris: Readonly<Record<Name, NamedNode>>): Codec<Name> {
    const names = Object.keys(iris) as Name[];
    return {
      toTerm(name) {
        expect(names.includes(name), `one of ${names.map(shown).join(', ')}`);
        return iris[name];
      },
      fromTerm(term) {
        const name = names.find((each) => iris[each].equals(term));
        expect(name !== undefined, `one of ${names.map((each) => `<${iris[each].value}>`).join(', ')}`);
        return name;
      },
    };
  },
};
