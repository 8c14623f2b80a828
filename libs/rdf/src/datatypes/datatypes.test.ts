import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { typedTerm, XSD } from '../terms.js';
import {
  calculate,
  canonicalLexical,
  compareStrings,
  compareValues,
  epochSeconds,
  isIllFormed,
  isInValueSpace,
  isSameValue,
  termValue,
  valueTerm,
  type ArithmeticOperator,
  type TemporalValue,
} from './index.js';

/** `int 01` is `"01"^^xsd:int`. */
const term = (text: string) => typedTerm(text.slice(text.indexOf(' ') + 1), XSD + text.split(' ')[0]);
const value = (text: string) => termValue(term(text))!;

describe('lexical forms', () => {
  it.each([
    ['int +007', 'integer 7'],
    ['integer -123456789012345678901234567890', 'integer -123456789012345678901234567890'],
    ['decimal +01.500', 'decimal 1.5'],
    ['decimal -0.', 'decimal 0.0'],
    ['double 100', 'double 1.0E2'],
    ['double -0', 'double -0.0E0'],
    ['float 0.1', 'float 1.0E-1'],
    ['float 1e40', 'float INF'],
    ['boolean 1', 'boolean true'],
    ['dateTime 1999-12-31T24:00:00.000-05:30', 'dateTime 2000-01-01T00:00:00-05:30'],
    ['date -0044-03-15+00:00', 'date -0044-03-15Z'],
    ['time 24:00:00', 'time 00:00:00'],
    ['gMonthDay --02-29', 'gMonthDay --02-29'],
    ['duration -P13MT25H0.50S', 'duration -P1Y1M1DT1H0.5S'],
    ['yearMonthDuration -P0Y', 'yearMonthDuration P0M'],
    ['hexBinary 0fb7', 'hexBinary 0FB7'],
    ['token a b', 'string a b'],
    ['NCName 𠮷野', 'string 𠮷野'],
  ])('reads %s as %s', (text, canonical) => expect(valueTerm(value(text))).toBe(term(canonical)));

  it.each([
    'integer 1.0',
    'integer  1',
    'byte 128',
    'unsignedLong 18446744073709551616',
    'decimal 1e3',
    'double Infinity',
    'boolean TRUE',
    'date 1900-02-29',
    'time 24:00:01',
    'dateTime 2000-01-01T00:00:00+14:01',
    'dateTimeStamp 2000-01-01T00:00:00',
    'duration P',
    'duration P1YT',
    'dayTimeDuration P1M',
    'hexBinary abc',
    'base64Binary QR==',
    'NCName a:b',
    'token a  b',
  ])('finds %s ill-formed', (text) => expect(isIllFormed(term(text))).toBe(true));

  it('has no opinion on an unknown datatype', () => {
    expect([termValue('"x"^^<urn:t>'), isIllFormed('"x"^^<urn:t>')]).toEqual([undefined, false]);
  });

  it('tests value spaces by value', () => {
    const holders = ['byte', 'negativeInteger', 'decimal', 'double', 'string'];
    expect(holders.filter((name) => isInValueSpace(value('decimal 1.0'), XSD + name))).toEqual([
      'byte',
      'decimal',
    ]);
  });

  it('reads back every double and float that it writes', () => {
    const roundTrip = (kind: 'float' | 'double') => (number: number) => {
      expect(termValue(valueTerm({ kind, value: number }))).toEqual({ kind, value: number });
    };
    fc.assert(fc.property(fc.double(), roundTrip('double')), { seed: 1, numRuns: 500 });
    fc.assert(fc.property(fc.float(), roundTrip('float')), { seed: 1, numRuns: 500 });
  });
});

describe('comparison', () => {
  it.each([
    ['integer 9007199254740993', 'integer 9007199254740992', 1],
    ['decimal 0.1', 'float 0.1', 0],
    ['double NaN', 'double NaN', NaN],
    ['dateTime 2000-01-01T12:00:00+02:00', 'dateTime 2000-01-01T10:00:00Z', 0],
    ['dateTime 2000-01-01T00:00:00.09Z', 'dateTime 2000-01-01T00:00:00.1Z', -1],
    ['dateTime 2000-01-01T14:00:00', 'dateTime 2000-01-01T00:00:00Z', undefined],
    ['dateTime 2000-01-01T14:00:00.1', 'dateTime 2000-01-01T00:00:00Z', 1],
    ['duration P1M', 'duration P30D', undefined],
    ['duration P1M', 'duration P32D', -1],
    ['string 1', 'integer 1', undefined],
  ])('orders %s and %s as %s', (left, right, order) => {
    expect(compareValues(value(left), value(right))).toBe(order);
  });

  it('orders strings by code point', () => expect(compareStrings('\uFFFD', '😀')).toBe(-1));

  it.each([
    ['int 01', 'decimal 1.0', true],
    ['integer 1', 'double 1', false],
    ['float 1', 'double 1', false],
    ['token a', 'string a', true],
    ['dayTimeDuration PT24H', 'duration P1D', true],
    ['dateTime 2000-01-01T12:00:00+02:00', 'dateTime 2000-01-01T10:00:00Z', true],
    ['dateTime 2000-01-01T10:00:00', 'dateTime 2000-01-01T10:00:00Z', false],
  ])('says whether %s is the same value as %s', (left, right, isSame) => {
    expect(isSameValue(term(left), term(right))).toBe(isSame);
  });
});

describe('arithmetic', () => {
  it.each([
    ['decimal 0.1', '+', 'decimal 0.2', 'decimal 0.3'],
    ['long 9223372036854775807', '+', 'int 1', 'integer 9223372036854775808'],
    ['integer 1', '/', 'integer 3', 'decimal 0.333333333333333333333333'],
    ['integer 1', '/', 'integer 0', undefined],
    ['integer 1', '/', 'float 0', 'float INF'],
    ['date 2024-01-31', '+', 'yearMonthDuration P1M', 'date 2024-02-29'],
    ['time 00:00:00.25', '-', 'dayTimeDuration PT0.5S', 'time 23:59:59.75'],
    ['date 2024-03-01', '-', 'date 2024-02-01', 'dayTimeDuration P29D'],
    ['decimal 1.5', '*', 'dayTimeDuration PT1H', 'dayTimeDuration PT1H30M'],
    ['dayTimeDuration P1D', '/', 'dayTimeDuration PT1H', 'decimal 24.0'],
    ['date 2024-01-01', '+', 'date 2024-01-01', undefined],
  ])('%s %s %s is %s', (left, operator, right, expected) => {
    const result = calculate(operator as ArithmeticOperator, value(left), value(right));
    expect(result && valueTerm(result)).toBe(expected && term(expected));
  });

  it('overflows at 10,000 digits', () => {
    const large = value(`integer 1${'0'.repeat(5000)}`);
    expect(calculate('*', large, large)).toBeUndefined();
  });

  it('keeps the calendar of Date', () => {
    const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });
    const dateTime = (date: Date) => value(`dateTime ${date.toISOString()}`) as TemporalValue;
    const property = fc.property(dates, dates, (start, end) => {
      expect(epochSeconds(dateTime(start))).toBe(Math.floor(start.getTime() / 1000));
      const between = calculate('-', dateTime(end), dateTime(start))!;
      expect(canonicalLexical(calculate('+', dateTime(start), between)!)).toBe(
        canonicalLexical(dateTime(end)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
