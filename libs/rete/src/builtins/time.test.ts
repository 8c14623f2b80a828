import { describe, expect, it } from 'vitest';
import { datasetWith, lines } from '../testing/dataset.js';

/** Gives `'2030-01-01'`, `'10:00:00'` and `'P1D'` their datatypes. */
const typed = (text: string) =>
  text
    .replace(/'[\d-]+T[^']+'/g, '$&^^xsd:dateTime')
    .replace(/'\d{4}-\d\d-\d\d'/g, '$&^^xsd:date')
    .replace(/'\d\d:\d\d:\d\d'/g, '$&^^xsd:time')
    .replace(/'-?P[^']+'(?!\^)/g, '$&^^xsd:duration');

const results = (clauses: string, head = '(:s :is ?r)') =>
  datasetWith(`[${typed(clauses)} -> ${head}]`).deductions();

describe('dates, times and durations', () => {
  it.each([
    ["difference('2030-01-03T12:00:00Z' '2030-01-01T00:00:00+02:00' ?r)", "'P2DT14H'^^xsd:dayTimeDuration"],
    ["difference('2030-01-01' '2030-01-03T06:00:00Z' ?r)", "'-P2DT6H'^^xsd:dayTimeDuration"],
    ["difference('2030-03-01' '2030-02-01' ?r)", "'P28D'^^xsd:dayTimeDuration"],
    ["difference('12:00:00' '10:30:00' ?r)", "'PT1H30M'^^xsd:dayTimeDuration"],
    ["difference('2030-03-31T08:00:00Z' 'P1M' ?r)", "'2030-02-28T08:00:00Z'"],
    ["sum('2030-01-31' 'P30D' ?r)", "'2030-03-02'"],
    ["sum('PT2H' '23:00:00' ?r)", "'01:00:00'"],
    ["sum('P1D' 'PT12H' ?r)", "'P1DT12H'"],
    ["product('P1D' 1.5 ?r)", "'P1DT12H'"],
    ["quotient('P3D' 'PT12H' ?r)", '6.0'],
    ["max('PT25H' 'P1D' ?r)", "'PT25H'"],
  ])('%s gives %s', (clauses, expected) => {
    expect(results(clauses)).toEqual(lines(`:s :is ${typed(expected)} .`));
  });

  it.each([
    ["lessThan('PT23H' 'P1D') ge('PT24H' 'P1D') equal('P1Y' 'P12M') greaterThan('P32D' 'P1M')", 1],
    ["difference('2030-01-02' '2030-01-01' 'PT24H')", 1],
    ["le('P30D' 'P1M')", 0],
    ["ge('P30D' 'P1M')", 0],
    ["lessThan('P1D' 2)", 0],
    ["sum('2030-01-01' 1 ?r)", 0],
    ["sum('2030-01-01' '2030-01-01' ?r)", 0],
  ])('%s passes %i times', (clauses, count) => {
    expect(results(clauses, '(:s :is true)')).toHaveLength(count);
  });

  const N3 = '@prefix time: <http://www.w3.org/2000/10/swap/time#> .';
  it.each([
    "[(?o :placed ?at) now(?now) difference(?now ?at ?age) ge(?age 'P30D') -> (?o a :Late)]",
    "[(?o :placed ?at) sum(?at 'P30D' ?due) now(?now) le(?due ?now) -> (?o a :Late)]",
    String.raw`[(\\\sparql SELECT ?o { ?o :placed ?at FILTER(NOW() - ?at >= 'P30D') } \\\sparql) -> (?o a :Late)]`,
    `${N3} { ?o :placed ?at . "" time:localTime ?now . (?at 'P30D') math:sum ?due . ?now math:notLessThan ?due }
      => { ?o a :Late } .`,
  ])('makes an order late 30 days after it was placed, by %s', (rule) => {
    const syntax = rule.startsWith('[') ? 'jena' : 'n3';
    const dataset = datasetWith(typed(rule), typed(":a :placed '2030-01-01T09:00:00Z' ."), { syntax });
    const tick = (time: string) => dataset.transact(() => dataset.reasoner.setClock(time));
    expect(tick('2030-01-31T08:59:59Z')).toEqual([]);
    expect(tick('2030-01-31T09:00:00Z')).toEqual([`+${lines(':a a :Late .')}`]);
  });

  it('refuses a format for the time', () => {
    expect(() =>
      datasetWith(`${N3} { "%Y" time:gmTime ?t } => { :s :is ?t } .`, '', { syntax: 'n3' }),
    ).toThrow('takes no format');
  });
});
