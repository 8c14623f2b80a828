import fc from 'fast-check';
import { Parser } from 'n3';
import { describe, expect, it } from 'vitest';
import { CorollaryError } from '../../errors.js';
import { termText } from '../../rdfjs.js';
import { quadLine, XSD, type TextQuad } from '../../terms.js';
import { anyText, blank, iri, literalOfText, mutationsOf } from '../testing/arbitraries.js';
import { inChunks, readLines, readQuads, refusal } from '../testing/documents.js';
import { readPatch } from './patch.js';
import { readRdf } from './read-rdf.js';

const readWithN3 = (text: string) =>
  new Parser({ format: 'N-Quads', blankNodePrefix: '_:' })
    .parse(text)
    .map((quad) => [quad.subject, quad.predicate, quad.object, quad.graph].map(termText));

async function rowsOf(text: string) {
  const rows: string[] = [];
  const { aborted } = await readPatch(
    [Buffer.from(text)],
    {},
    {
      add: (...quad) => rows.push(`A ${quadLine(quad)}`),
      delete: (...quad) => rows.push(`D ${quadLine(quad)}`),
      header: (key, value) => rows.push(`H ${key} ${value} .`),
    },
  );
  return aborted ? 'aborted' : rows;
}

const escapeNonAscii = (term: string) =>
  term.replace(/[^\0-\x7f]/gu, (found) => `\\U${found.codePointAt(0)!.toString(16).padStart(8, '0')}`);

/** Other spellings of the same term. */
const respellings = fc.constantFrom<((term: string) => string)[]>(
  (term) => term,
  (term) => (term.startsWith('_') ? term : escapeNonAscii(term)),
  (term) => term.replace(/"@[\w-]+$/, (tag) => tag.toUpperCase()),
  (term) => term.replace(/"$/, `"^^<${XSD}string>`),
  (term) => term.replace(/\\./g, (escape) => (escape === '\\t' ? '\t' : escape)),
);

describe('N-Quads', () => {
  it('agrees with N3.js on any spelling, spacing, line end and chunk size', async () => {
    const node = fc.oneof(iri, blank);
    const quad = fc.tuple(node, iri, fc.oneof(node, literalOfText(anyText)), fc.oneof(node, fc.constant('')));
    const line = fc.tuple(
      quad,
      respellings,
      fc.constantFrom(' ', '\t', '  '),
      fc.constantFrom('\n', '\r\n', '\r', ' # <c> "\n\n'),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 400 }), async (lines, size) => {
        const text = lines
          .map(([terms, respell, gap, end]) => `${terms.map(respell).join(gap)}${gap}.${end}`)
          .join('');
        const quads = await readQuads(inChunks(Buffer.from(text), size), 'nquads');
        expect(quads).toEqual(lines.map(([terms]) => terms));
        expect(quads).toEqual(readWithN3(text));
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  it('either refuses a damaged line with a position, or reads canonical terms', async () => {
    const samples = [
      '<urn:s> <urn:p> "a\\n\\u00e9"@en-GB <urn:g> .\n',
      '_:a.b <urn:p> "1"^^<urn:t>. # c\n_:c <urn:p> _:d .',
    ];
    await fc.assert(
      fc.asyncProperty(mutationsOf(samples), async (text) => {
        const quads = await readQuads(text, 'nquads').catch((error): TextQuad[] => {
          expect(error).toBeInstanceOf(CorollaryError);
          if (error.kind === 'invalid') expect(error.line).toBeGreaterThan(0);
          return [];
        });
        expect(readWithN3(quads.map(quadLine).join('\n'))).toEqual(quads);
      }),
      { seed: 2, numRuns: 3000 },
    );
  });

  it('reads a surrogate pair that Java escaped in halves, and files that were joined with their marks', async () => {
    const line = '\ufeff<urn:s> <urn:p> "\\uD83D\\uDE00" .\n';
    expect(await readLines(line + line, 'ntriples')).toEqual(Array(2).fill('<urn:s> <urn:p> "😀" .'));
  });

  it('reads a literal of millions of escapes', async () => {
    const line = `<urn:s> <urn:p> "${'\\n'.repeat(2_000_000)}" .`;
    expect((await readLines(line, 'ntriples'))[0] === line).toBe(true);
  });

  it('reads a label of millions of letters', async () => {
    const line = `_:${'ж'.repeat(10_000_000)} <urn:p> _:😀 .`;
    expect((await readLines(line, 'ntriples'))[0] === line).toBe(true);
  });

  it('skips and reports each bad line, when asked to', async () => {
    const text =
      '<urn:a> <urn:p> "1" .\r\n<urn:b> <urn:p> "open .\r\n<c> <urn:p> "3" .\r\n<urn:d> <urn:p> "4" . x\r\n<urn:e> <urn:p> "5" .';
    const reports: unknown[] = [];
    const onInvalidLine = ({ line, column, code }: CorollaryError) => reports.push([line, column, code]);
    expect(await readLines(text, 'ntriples', { onInvalidLine })).toEqual([
      '<urn:a> <urn:p> "1" .',
      '<urn:e> <urn:p> "5" .',
    ]);
    expect(reports).toEqual([
      [2, 17, 'bad-syntax'],
      [3, 1, 'relative-iri'],
      [4, 23, 'bad-syntax'],
    ]);
  });

  it("never takes the sink's error for a bad line", async () => {
    const reading = readRdf(
      [Buffer.from('\n<urn:s> <urn:p> <urn:o> .')],
      { format: 'nquads', onInvalidLine: () => {} },
      () => {
        throw new CorollaryError('forbidden', 'no', 'No.');
      },
    );
    expect(await refusal(reading)).toMatchObject({ code: 'no', message: 'Line 2: No.' });
  });
});

describe('RDF Patch', () => {
  const PATCH = `H id <uuid:1> .
TX .
PA "e" "http://e.test/" .
PA e: <http://e.test/> <urn:g> .
PD "e" .
A <_:a> <urn:p> 1.5 <urn:g> . # a comment
D _:a <urn:p> true. A _:a <urn:p> -7.
Z .
TC .`;

  it('hands over changes and headers in order', async () => {
    expect(await rowsOf(PATCH)).toEqual([
      'H id <uuid:1> .',
      `A _:a <urn:p> "1.5"^^<${XSD}decimal> <urn:g> .`,
      `D _:a <urn:p> "true"^^<${XSD}boolean> .`,
      `A _:a <urn:p> "-7"^^<${XSD}integer> .`,
    ]);
  });

  it('reports an abort, even if a later transaction commits', async () => {
    expect(await rowsOf('TX .\nTA .\nTB .\nTC .')).toBe('aborted');
  });

  it.each([
    ['H id <uuid:1> .\nTX .\nA <urn:s> <urn:p> 1 .\n', 'unfinished-patch', 2],
    ['TX .\nTX .\nTC .', 'bad-syntax', 2],
    ['\n\nA <urn:s> <urn:p> <urn:o>', 'bad-syntax', 3],
    ['<urn:s> <urn:p> <urn:o> .', 'bad-syntax', 1],
    ['A e:s <urn:p> 1 .', 'bad-syntax', 1],
    ['A <urn:s> <_:p> 1 .', 'bad-syntax', 1],
    ['A <urn:s> <urn:p> <<( <urn:s> <urn:p> 1 )>> .', 'not-rdf-1-1', 1],
  ])('refuses %j', async (text, code, line) => {
    expect(await refusal(rowsOf(text))).toMatchObject({ code, line });
  });

  it('fails only with its own errors, and what it accepts reads back the same', async () => {
    await fc.assert(
      fc.asyncProperty(mutationsOf([PATCH]), async (text) => {
        const rows = await rowsOf(text).catch((error) => expect(error).toBeInstanceOf(CorollaryError));
        if (Array.isArray(rows)) expect(await rowsOf(rows.join('\n'))).toEqual(rows);
      }),
      { seed: 3, numRuns: 3000 },
    );
  });
});
