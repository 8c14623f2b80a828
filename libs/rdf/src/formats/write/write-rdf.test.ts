import fc from 'fast-check';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { describe, expect, it } from 'vitest';
import { quadLine, RDF, XSD, type TextQuad } from '../../terms.js';
import { RDF_FIRST, RDF_NIL, RDF_REST } from '../../vocabulary.js';
import { RDF_FORMATS, type RdfFormat } from '../media-types.js';
import { datasets } from '../testing/arbitraries.js';
import { readQuads, refusal, writeText } from '../testing/documents.js';
import { WINDOW_QUADS } from './windows.js';
import { writeRdf } from './write-rdf.js';

const FORMATS = Object.keys(RDF_FORMATS) as RdfFormat[];
const prefixes = { e: 'http://e.test/', unused: 'urn:unused:' };
const context = {
  e: 'http://e.test/',
  a: { '@id': 'e:a', '@type': '@id' },
  b: { '@id': 'e:b', '@language': 'en' },
};

const distinctLines = (quads: TextQuad[]) => [...new Set(quads.map(quadLine))].sort();
const rdfJs = (quads: TextQuad[]) => new Parser({ format: 'N-Quads' }).parse(distinctLines(quads).join('\n'));

const SAMPLE = `@prefix e: <http://e.test/> .
@prefix xsd: <${XSD}> .

e:ada a e:Pilot ;
    e:age 36 ;
    e:born "1815-12-10"^^xsd:date ;
    e:name "Ada"@en, "Augusta" ;
    e:home [ e:city "London" ] ;
    e:flew ( e:one e:two ) .
`;

describe.each(FORMATS)('%s', (format) => {
  it('reads back as what was written', async () => {
    const graph = RDF_FORMATS[format].holdsGraphs
      ? fc.constantFrom('', '', '', '<http://e.test/a>', '_:a')
      : fc.constant('');
    await fc.assert(
      fc.asyncProperty(
        datasets(graph),
        fc.constantFrom({}, { prefixes, context }),
        async (quads, options) => {
          const text = await writeText(quads, format, options);
          expect(isomorphic(rdfJs(await readQuads(text, format)), rdfJs(quads)), text).toBe(true);
        },
      ),
      { seed: 5, numRuns: 500 },
    );
  });

  it('streams a large output a window at a time, and keeps blank nodes joined across windows', async () => {
    const count = WINDOW_QUADS + 100;
    const quads = Array.from({ length: count }, (_, index): TextQuad => {
      return [
        `_:n${index}`,
        index < WINDOW_QUADS ? '<http://e.test/a>' : '<urn:unused:late>',
        `_:n${index + 1}`,
        '',
      ];
    });
    let taken = 0;
    function* batches() {
      while (taken < count) yield [quads[taken++]];
    }
    const chunks = [];
    for await (const chunk of writeRdf(batches(), { format, prefixes, context })) {
      if (chunks.length === 0) expect(taken).toBeLessThan(count);
      chunks.push(Buffer.from(chunk));
    }
    const read = distinctLines(await readQuads(chunks, format)).join('\n');
    expect(read.replaceAll('_:bn', '_:n') === distinctLines(quads).join('\n')).toBe(true);
  });

  it('writes long chains and long lists of blank nodes without deep nesting', async () => {
    const quads: TextQuad[] = [['<urn:s>', '<urn:x:p>', '_:cell0', '']];
    for (let index = 0; index < 5000; index++) {
      quads.push([`_:n${index}`, '<urn:x:p>', `_:n${index + 1}`, '']);
      quads.push([`_:cell${index}`, RDF_FIRST, '"member"', '']);
      quads.push([`_:cell${index}`, RDF_REST, index < 4999 ? `_:cell${index + 1}` : RDF_NIL, '']);
    }
    expect((await readQuads(await writeText(quads.reverse(), format), format)).length).toBe(quads.length);
  });
});

describe('writeRdf', () => {
  it('writes Turtle as a person would, with only the prefixes that it uses', async () => {
    expect(await writeText(await readQuads(SAMPLE, 'turtle'), 'turtle', { prefixes })).toBe(SAMPLE);
  });

  it('abbreviates RDF/XML', async () => {
    expect(await writeText(await readQuads(SAMPLE, 'turtle'), 'rdfxml', { prefixes }))
      .toBe(`<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF
    xmlns:rdf="${RDF}"
    xmlns:e="http://e.test/">
  <e:Pilot rdf:about="http://e.test/ada">
    <e:age rdf:datatype="${XSD}integer">36</e:age>
    <e:born rdf:datatype="${XSD}date">1815-12-10</e:born>
    <e:name xml:lang="en">Ada</e:name>
    <e:name>Augusta</e:name>
    <e:home>
      <rdf:Description>
        <e:city>London</e:city>
      </rdf:Description>
    </e:home>
    <e:flew rdf:parseType="Collection">
      <rdf:Description rdf:about="http://e.test/one"/>
      <rdf:Description rdf:about="http://e.test/two"/>
    </e:flew>
  </e:Pilot>
</rdf:RDF>
`);
  });

  it('compacts JSON-LD, or expands it where the context would change an IRI', async () => {
    const written = async (object: string) =>
      JSON.parse(await writeText([['<urn:s>', '<http://e.test/a>', object, '']], 'jsonld', { context }));
    expect(await written('<http://e.test/o>')).toEqual({ '@context': context, '@id': 'urn:s', a: 'e:o' });
    expect(await written('<e:o>')).toEqual([{ '@id': 'urn:s', 'http://e.test/a': [{ '@id': 'e:o' }] }]);
    expect((await refusal(writeText([], 'jsonld', { context: { a: 1 } }))).code).toBe('bad-jsonld');
  });

  it.each<[RdfFormat, TextQuad]>([
    ['turtle', ['<urn:s>', '<urn:p>', '"o"', '<urn:g>']],
    ['ntriples', ['<urn:s>', '<urn:p>', '"o"', '<urn:g>']],
    ['rdfxml', ['<urn:s>', '<http://e.test/1>', '"o"', '']],
    ['rdfxml', ['<urn:s>', `<${RDF}li>`, '"o"', '']],
    ['rdfxml', ['<urn:s>', '<urn:p>', '"\\u0001"', '']],
    ['jsonld', ['"s"', '<urn:p>', '"o"', '']],
  ])('says before the first chunk that %s cannot hold %j', async (format, quad) => {
    expect((await refusal(writeRdf([[quad]], { format }).next())).kind).toBe('not-acceptable');
  });
});
