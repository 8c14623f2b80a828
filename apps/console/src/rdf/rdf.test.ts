import fc from 'fast-check';
import { declaredPrefixes, iriTerm, stringTerm, XSD } from '#rdf/portable';
import { describe, expect, it } from 'vitest';
import { Names, schemeVariants } from './names.js';
import { formOf, isOrdered } from './query-form.js';
import { spreadsheetCsv } from './spreadsheet.js';
import { piecesOf, tripleOf } from './statements.js';

const text = fc.string({ unit: fc.constantFrom(...'ab <>"\\\n\t\r.@^_:=+-;,é\u0001') });
const iri = text.map((tail) => iriTerm(`urn:${tail}`));
const blank = fc.constantFrom('_:b0', '_:a.b-1');
const literal = fc
  .tuple(text, fc.constantFrom('', '@en-gb', `^^<${XSD}integer>`))
  .map(([lexical, suffix]) => stringTerm(lexical) + suffix);

describe('statements', () => {
  it('finds the terms of any triple, whatever its literal holds', () => {
    const triple = fc.tuple(fc.oneof(iri, blank), iri, fc.oneof(iri, blank, literal));
    fc.assert(
      fc.property(triple, (terms) => void expect(tripleOf(`${terms.join(' ')} .`)).toEqual(terms)),
      { seed: 1 },
    );
  });

  it('leaves the rest of a clause as text', () => {
    expect(piecesOf('noValue(_:b, <urn:p>) < 2').map(({ text, isTerm }) => (isTerm ? [text] : text))).toEqual(
      ['noValue(', ['_:b'], ', ', ['<urn:p>'], ') < 2'],
    );
    expect(tripleOf('<urn:s> <urn:p> ?o .')).toBeUndefined();
  });
});

describe('a CSV for spreadsheets', () => {
  it('has no cell that starts a formula, whichever separator the spreadsheet expects', () => {
    fc.assert(
      fc.property(text, (lexical) => {
        expect(spreadsheetCsv(['x'], [[stringTerm(lexical)]])).not.toMatch(/[;\t\r\n]"* *[=+\-@]/);
      }),
      { seed: 2, numRuns: 1000 },
    );
  });

  it('keeps numbers as numbers, unless they only claim to be', () => {
    const row = [`"-1.5"^^<${XSD}decimal>`, `"-1+cmd()"^^<${XSD}integer>`, '', '"a \\"b\\""@en'];
    expect(spreadsheetCsv(['a', 'b', 'c', 'd'], [row])).toBe(
      `\uFEFFa,b,c,d\r\n-1.5,"'-1+cmd()",,"a ""b"""\r\n`,
    );
  });
});

describe('names', () => {
  const names = new Names(
    { ex: 'urn:registered:' },
    { ex: 'urn:own:', deep: 'urn:own:deep_', '': 'urn:plain:' },
  );

  it('gives a prefix one meaning, and prefers the longest namespace', () => {
    const iris = [
      'urn:own:a',
      'urn:registered:a',
      'urn:own:deep_a',
      'urn:own:a/b',
      'http://xmlns.com/foaf/0.1/name',
    ];
    expect(iris.map((each) => names.shorten(each))).toEqual([
      'ex:a',
      undefined,
      'deep:a',
      undefined,
      'foaf:name',
    ]);
  });

  it('reads a name, an IRI or a label, and nothing that could break out of a query', () => {
    expect([':a', ' <urn:b> ', 'https://x/y', '_:b1'].map((typed) => names.read(typed))).toEqual([
      '<urn:plain:a>',
      '<urn:b>',
      '<https://x/y>',
      '_:b1',
    ]);
    for (const typed of ['Zeus', 'urn:a> ?p ?o', 'ex:a}', '_:b> }', 'urn:a\\u003E'])
      expect(names.read(typed)).toBeUndefined();
  });

  it('finds the prefixes of SPARQL, Turtle and XML, and the scheme that data gives a known vocabulary', () => {
    expect(
      declaredPrefixes('prefix a:<urn:a> @prefix : <urn:b> . <r xmlns:c="urn:c"> PREFIX d: <relative>'),
    ).toEqual({
      a: 'urn:a',
      '': 'urn:b',
      c: 'urn:c',
    });
    expect(schemeVariants(['https://schema.org/name', `${XSD}int`, XSD.replace('http', 'https')])).toEqual({
      schema: 'https://schema.org/',
    });
  });
});

it("tells a query's form from its code, not from its comments, strings or names", () => {
  expect(formOf('# delete\nPREFIX add: <urn:x#drop> ask { ?s ?p "insert" }')).toBe('ask');
  expect(formOf('PREFIX : <urn:select#> WITH :g DELETE {} WHERE { SELECT * {} }')).toBe('update');
  expect(formOf('describe<urn:a>')).toBe('graph');
  expect(['SELECT * {} order\nby ?x', 'SELECT * { ?s ?p "ORDER BY" }'].map(isOrdered)).toEqual([true, false]);
});
