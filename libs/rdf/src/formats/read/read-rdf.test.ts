import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CorollaryError } from '../../errors.js';
import { quadLine, RDF, stringTerm, XSD } from '../../terms.js';
import type { RdfFormat } from '../media-types.js';
import { mutationsOf } from '../testing/arbitraries.js';
import { inChunks, rdfXml, readLines, readQuads, refusal } from '../testing/documents.js';
import { readRdf } from './read-rdf.js';

const about = (body: string, doctype?: string) =>
  rdfXml(`<rdf:Description rdf:about="urn:s">${body}</rdf:Description>`, doctype);

/** The same triple in each format, on the second line. */
const withLiteral = (text: string): [RdfFormat, string][] => [
  ['ntriples', `\n<urn:s> <urn:e:p> "${text}"@EN .`],
  ['nquads', `\n<urn:s> <urn:e:p> "${text}"@EN .`],
  ['turtle', `@prefix e: <urn:e:> .\n<urn:s> e:p '''${text}'''@EN.`],
  ['trig', `PREFIX e: <urn:e:>\n{ <urn:s> e:p "${text}"@EN }`],
  ['rdfxml', about(`\n<e:p xml:lang="EN">${text}</e:p>`)],
  ['jsonld', `{"@id": "urn:s",\n"urn:e:p": {"@value": "${text}", "@language": "EN"}}`],
];

describe.each(withLiteral('é😀'.repeat(50)))('%s', (format, text) => {
  const expected = [`<urn:s> <urn:e:p> "${'é😀'.repeat(50)}"@en .`];

  it('reads the same however the file was saved', async () => {
    const saved = [text, `\ufeff${text}`, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r')].map(
      (variant) => Buffer.from(variant),
    );
    for (const bytes of [...saved, Buffer.from(`\ufeff${text}`, 'utf16le'), gzipSync(text)]) {
      for (const size of [1, 4096]) expect(await readLines(inChunks(bytes, size), format)).toEqual(expected);
    }
  });

  it('refuses a file that is cut short', async () => {
    expect(await refusal(readLines(text.slice(0, -1), format))).toMatchObject({ kind: 'invalid', line: 2 });
  });

  it('allows a literal up to the limit, and no longer', async () => {
    expect(await readLines(text, format, { limits: { maxLiteralLength: 150 } })).toEqual(expected);
    expect((await refusal(readLines(text, format, { limits: { maxLiteralLength: 149 } }))).code).toBe(
      'term-too-long',
    );
  });

  it('stops at a literal that never ends', async () => {
    function* endless() {
      yield Buffer.from(text.slice(0, text.indexOf('é')));
      while (true) yield Buffer.alloc(1 << 16, 'a');
    }
    const limits = { maxLiteralLength: 1000, maxDocumentLength: 1 << 20 };
    expect((await refusal(readLines(endless(), format, { limits }))).kind).toBe('too-large');
  });

  it("lets the sink's error out, with the line where there is one", async () => {
    const reading = readRdf([Buffer.from(text)], { format }, () => {
      throw new CorollaryError('forbidden', 'no', 'No.');
    });
    expect(await refusal(reading)).toMatchObject({ code: 'no', line: format === 'jsonld' ? undefined : 2 });
  });
});

describe('blank nodes', () => {
  const TURTLE = '_:x <urn:p> [], <_:x>, <_:a:b> .';

  it('gets labels that never change from a prefix, but for stored nodes', async () => {
    expect(await readLines(TURTLE, 'turtle', { blankNodePrefix: 'w' })).toEqual([
      '_:w_x <urn:p> _:w-0 .',
      '_:w_x <urn:p> _:x .',
      '_:w_x <urn:p> _:hex.613a62 .',
    ]);
    expect(await readLines('_:x <urn:p> <_:x> .', 'ntriples', { blankNodePrefix: 'w' })).toEqual([
      '_:w_x <urn:p> _:x .',
    ]);
    const jsonLd = '{"@id": "_:x", "urn:p": [{}, {"@id": "_:a b"}]}';
    expect(await readLines(jsonLd, 'jsonld', { blankNodePrefix: 'w' })).toEqual([
      '_:w_x <urn:p> _:w-0 .',
      '_:w_x <urn:p> _:w.612062 .',
    ]);
    const xml = rdfXml(
      '<rdf:Description rdf:nodeID="x."><e:p rdf:parseType="Resource"/><e:p rdf:resource="_:x"/></rdf:Description>',
    );
    expect(await readLines(xml, 'rdfxml', { blankNodePrefix: 'w', base: 'http://e.test/' })).toEqual([
      '_:w.782e <urn:e:p> _:w-1 .',
      '_:w.782e <urn:e:p> _:x .',
    ]);
  });

  it('keeps written labels without a prefix, and makes anonymous nodes unlike any other', async () => {
    const [[first], [second]] = [await readQuads(TURTLE, 'turtle'), await readQuads(TURTLE, 'turtle')];
    expect([first[0], second[0]]).toEqual(['_:x', '_:x']);
    expect(first[2]).not.toBe(second[2]);
  });
});

describe('refusals', () => {
  it.each<[RdfFormat, string, string]>([
    ['turtle', '<urn:s> <urn:p> <<( <urn:s> <urn:p> 1 )>> .', 'not-rdf-1-1'],
    ['turtle', '<urn:s> <urn:p> 1 {| <urn:q> 2 |} .', 'not-rdf-1-1'],
    ['turtle', '<urn:s> <urn:p> "a"@en--ltr .', 'not-rdf-1-1'],
    ['turtle', 'VERSION "1.2"', 'not-rdf-1-1'],
    ['ntriples', '<urn:s> <urn:p> "a"@en--ltr .', 'not-rdf-1-1'],
    ['rdfxml', about('<e:p rdf:parseType="Triple"/>'), 'not-rdf-1-1'],
    ['turtle', '<s> <urn:p> 1 .', 'relative-iri'],
    ['rdfxml', about('<e:p rdf:resource="o"/>'), 'relative-iri'],
    ['jsonld', '{"@id": "s", "urn:p": 1}', 'relative-iri'],
    ['rdfxml', about('<e:p rdf:resource="urn:a b"/>'), 'bad-iri'],
    ['ntriples', '<urn:s> <urn:p> "\\uD800" .', 'bad-syntax'],
    ['jsonld', '{"urn:p": "\\ud800"}', 'bad-syntax'],
    ['rdfxml', about('<e:p xml:lang="en_US">a</e:p>'), 'bad-syntax'],
    ['rdfxml', about('<e:p>lost<e:C/></e:p>'), 'bad-syntax'],
    ['rdfxml', about('<e:p rdf:resource="urn:o">lost</e:p>'), 'bad-syntax'],
    ['rdfxml', about('<e:p><e:C/><e:C/></e:p>'), 'bad-syntax'],
    ['rdfxml', '<html><body/></html>', 'bad-syntax'],
    ['jsonld', '"http://e.test/document"', 'bad-syntax'],
    ['jsonld', '{"@context": "http://e.test/context"}', 'fetch-not-allowed'],
  ])('%s %s is %s', async (format, text, code) => {
    expect((await refusal(readLines(text, format))).code).toBe(code);
  });

  const nested = (depth: number): [RdfFormat, string][] => [
    ['turtle', `${'[ <urn:p> '.repeat(depth)}1${']'.repeat(depth)} .`],
    ['jsonld', `${'{"urn:p":'.repeat(depth)}1${'}'.repeat(depth)}`],
    ['rdfxml', about(`${'<e:p rdf:parseType="Resource">'.repeat(depth - 2)}${'</e:p>'.repeat(depth - 2)}`)],
  ];

  it('reads nesting up to the limit, and refuses more', async () => {
    const limits = { maxNesting: 500 };
    for (const [format, text] of nested(500))
      expect((await readQuads(text, format, { limits })).length).toBeGreaterThan(497);
    for (const [format, text] of [...nested(501), ...nested(100_000)]) {
      expect((await refusal(readQuads(text, format, { limits }))).code).toBe('nested-too-deeply');
    }
  });

  it.each<[RdfFormat, string]>([
    [
      'trig',
      '@prefix e: <urn:e:> . @base <http://e.test/> . e:g { <s> a [ e:p (1 "a"@en _:b), """x"""^^e:t ] }',
    ],
    [
      'rdfxml',
      about(
        '<e:p rdf:parseType="Collection"><e:C e:q="&a;"/></e:p><e:p rdf:parseType="Literal"><b/></e:p>',
        '<!DOCTYPE r [<!ENTITY a "&#65;">]>',
      ),
    ],
    [
      'jsonld',
      '{"@context":{"@vocab":"urn:e:","l":{"@container":"@list"}},"@id":"urn:s","@type":"C","l":[1,{"@value":"a","@language":"en"}]}',
    ],
  ])('damaged %s gives our errors or canonical terms', async (format, sample) => {
    await fc.assert(
      fc.asyncProperty(mutationsOf([sample]), async (text) => {
        const quads = await readQuads(text, format).catch((error) =>
          expect(error).toBeInstanceOf(CorollaryError),
        );
        if (Array.isArray(quads))
          expect(await readQuads(quads.map(quadLine).join('\n'), 'nquads')).toEqual(quads);
      }),
      { seed: 4, numRuns: 1500 },
    );
  });
});

describe('RDF/XML', () => {
  const objectOf = async (body: string, doctype?: string) =>
    (await readQuads(about(body, doctype), 'rdfxml'))[0][2];

  it('joins text that comments and CDATA split', async () => {
    expect(await objectOf('<e:p>a<!-- -->b<![CDATA[<c>]]> </e:p>')).toBe('"ab<c> "');
  });

  it('gives an XML literal its canonical form', async () => {
    expect(
      await objectOf('<e:p rdf:parseType="Literal">a &amp; <e:b z="&lt;" a="1"><e:i/></e:b></e:p>'),
    ).toBe(
      `${stringTerm('a &amp; <e:b xmlns:e="urn:e:" a="1" z="&lt;"><e:i></e:i></e:b>')}^^<${RDF}XMLLiteral>`,
    );
  });

  it('reads a lone node element, with xml:base and rdf:type wherever they stand', async () => {
    const text = `<rdf:Description xmlns:rdf="${RDF}" xmlns:e="urn:e:" rdf:about="s">
      <e:p rdf:resource="o" rdf:type="C" xml:base="in/"/></rdf:Description>`;
    expect(await readLines(text, 'rdfxml', { base: 'http://e.test/' })).toEqual([
      '<http://e.test/s> <urn:e:p> <http://e.test/in/o> .',
      `<http://e.test/in/o> <${RDF}type> <http://e.test/in/C> .`,
    ]);
  });

  it('expands entities that use other entities', async () => {
    const doctype = `<!DOCTYPE r [<!-- <!ENTITY a "no"> --><!ENTITY b "&a;x&#38;#38;'"> <!ENTITY a 'urn:&#101;:'>]>`;
    expect(await objectOf('<e:p rdf:resource="&b;"/>', doctype)).toBe("<urn:e:x&'>");
  });

  it('refuses entities that explode, loop or name a file', async () => {
    const levels = Array.from(
      { length: 30 },
      (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
    );
    const doctype = `<!DOCTYPE r [<!ENTITY e0 "lol">${levels.join('')}<!ENTITY loop "&loop;"><!ENTITY file SYSTEM "notes.txt">]>`;
    expect((await refusal(objectOf('<e:p>&e30;</e:p>', doctype))).code).toBe('entity-expansion');
    expect((await refusal(objectOf(`<e:p>${'&e4;'.repeat(1000)}</e:p>`, doctype))).code).toBe(
      'entity-expansion',
    );
    expect((await refusal(objectOf('<e:p>&loop;</e:p>', doctype))).message).toContain('refers to itself');
    expect((await refusal(objectOf('<e:p>&file;</e:p>', doctype))).message).toContain('external');
  });
});

describe('JSON-LD', () => {
  it('keeps the spelling of a double that is a string, and writes numbers canonically', async () => {
    const quads = await readQuads(
      `{"urn:p": [{"@value": "1.50", "@type": "${XSD}double"}, 1.5, 1e-7, 2]}`,
      'jsonld',
    );
    expect(quads.map((quad) => quad[2])).toEqual([
      `"1.50"^^<${XSD}double>`,
      `"1.5E0"^^<${XSD}double>`,
      `"1.0E-7"^^<${XSD}double>`,
      `"2"^^<${XSD}integer>`,
    ]);
  });

  it("gets contexts through the host's fetcher, and passes its refusal on", async () => {
    const text = '{"@context": "http://e.test/context", "@id": "urn:s", "p": "o"}';
    const serve = async () => Response.json({ '@context': { p: 'urn:p' } });
    expect(await readLines(text, 'jsonld', { fetch: serve })).toEqual(['<urn:s> <urn:p> "o" .']);
    const refuse = () => Promise.reject(new CorollaryError('forbidden', 'not-listed', 'No.'));
    expect((await refusal(readLines(text, 'jsonld', { fetch: refuse }))).code).toBe('not-listed');
  });
});

it.each<[RdfFormat, string]>([
  ['turtle', '@prefix e: <http://e.test/> .'],
  ['rdfxml', `<RDF xmlns="${RDF}" xmlns:e="http://e.test/"/>`],
  ['jsonld', '{"@context": {"e": "http://e.test/", "name": "e:name"}}'],
])('reports the prefixes of %s', async (format, text) => {
  const prefixes: string[][] = [];
  await readQuads(text, format, { onPrefix: (...declared) => prefixes.push(declared) });
  expect(prefixes).toEqual([['e', 'http://e.test/']]);
});
