import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { CorollaryError } from '../../errors.js';
import { Dictionary } from '../../store/dictionary.js';
import { quadLine } from '../../terms.js';
import { anyText, blank, iri, literalOfText, mutationsOf } from '../testing/arbitraries.js';
import { inChunks, refusal } from '../testing/documents.js';
import { internRdf } from './intern-rdf.js';
import { readRdf } from './read-rdf.js';

/** Long enough to be past the head, from which the encoding is found. */
const OPENING = '<urn:s> <urn:p> "a b" .\n'.repeat(40);

function readThroughIds(source, options, sink) {
  const dictionary = new Dictionary();
  return internRdf(source, options, dictionary, (...ids) => sink(...ids.map((id) => dictionary.text(id))));
}

/** The quads, the skipped lines and the error. The sink refuses one predicate. */
async function account(read, chunks, { skips, ...options }) {
  const events = [];
  const note = ({ code, line, column, message }) => events.push({ code, line, column, message });
  await read(chunks, { ...options, onInvalidLine: skips ? note : undefined }, (...quad) => {
    if (quad[1] === '<urn:refused>') throw new CorollaryError('refused', 'by-sink', 'Refused.');
    events.push(quad);
  }).catch(note);
  return events;
}

it('gives the quads and the errors that reading the text gives', async () => {
  const literal = literalOfText(fc.oneof(fc.constantFrom('a', 'a b .', 'é', '\ufffd'), anyText));
  const usual = fc.tuple(iri, iri, fc.oneof(iri, literal), fc.constant('')).map(quadLine);
  const odd = fc.oneof(
    fc.tuple(...Array(3).fill(fc.oneof(iri, blank, literal)), fc.oneof(iri, literal)).map(quadLine),
    mutationsOf([
      '<urn:s> <urn:p> "a"@en <urn:g> .',
      '<urn:s> <urn:p> "1"^^<urn:t> .',
      '<urn:s> <urn:p> <urn:o> .',
    ]),
    fc.constantFrom(
      '',
      '# a .',
      '<urn:s> <urn:p> .',
      '<urn:s> <urn:p>  <urn:g> .',
      '<urn:s> <urn:p> <urn:o> <urn:g> <urn:h> .',
      '<_:b> <urn:p> <o> .',
      '<urn:s> <urn:refused> <urn:o> .',
      '<urn:s> <urn:p> "a"@EN .',
      '<urn:s> <urn:p> "a"^^<http://www.w3.org/2001/XMLSchema#string> .',
      '<urn:s> <urn:p> "a"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> .',
    ),
  );
  const line = fc.tuple(
    fc.oneof({ arbitrary: usual, weight: 6 }, odd),
    fc.constantFrom('\n', '\n', '\n', '\r\n', '\r'),
  );
  const options = fc.record({
    format: fc.constantFrom('ntriples', 'nquads'),
    skips: fc.boolean(),
    blankNodePrefix: fc.constantFrom(undefined, 'p'),
    charset: fc.constantFrom(undefined, undefined, undefined, 'latin1'),
    limits: fc.constantFrom({}, {}, { maxLiteralLength: 20 }),
  });
  const property = fc.asyncProperty(
    fc.array(line, { size: 'medium' }),
    fc.integer({ min: 1, max: 3000 }),
    options,
    async (lines, size, options) => {
      const chunks = inChunks(Buffer.from(OPENING + lines.flat().join('')), size);
      expect(await account(readThroughIds, chunks, options)).toEqual(await account(readRdf, chunks, options));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

it('turns no plain line into text once it knows the encoding', async () => {
  const dictionary = new Dictionary();
  const [intern, sink] = [vi.spyOn(dictionary, 'intern'), vi.fn()];
  await internRdf([Buffer.from(OPENING.repeat(100))], { format: 'ntriples' }, dictionary, sink);
  expect(sink).toHaveBeenCalledTimes(4000);
  expect(intern.mock.calls.length).toBeLessThan(100);
});

it('names the place of bytes that are not UTF-8', async () => {
  const bytes = Buffer.from(`${OPENING}<urn:s> <urn:p> "caf\xe9" .\n`, 'latin1');
  const error = await refusal(readThroughIds([bytes], { format: 'ntriples' }, () => undefined));
  expect(error).toMatchObject({ code: 'bad-encoding', line: 41, column: 21 });
});
