import fc from 'fast-check';
import { expect, it } from 'vitest';
import { connectEndpoint } from '../index.js';
import { hostileText } from '../testing/arbitraries.js';

/** An endpoint whose answer comes in pieces of this many bytes. */
function answering(text: string, size: number, type = 'application/sparql-results+json') {
  const bytes = Buffer.from(text);
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
  const fetch = async () => new Response(ReadableStream.from(pieces), { headers: { 'content-type': type } });
  return connectEndpoint('http://localhost/sparql', { fetch });
}

it('reads rows however the document is laid out and cut up', async () => {
  const texts = fc.array(hostileText, { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(
      texts,
      fc.boolean(),
      fc.nat(2),
      fc.integer({ min: 1, max: 200 }),
      async (values, isHeadLast, indent, size) => {
        const head = { link: [], vars: ['bindings'] };
        const results = {
          distinct: false,
          bindings: values.map((value) => ({ bindings: { type: 'literal', value } })),
        };
        const document = JSON.stringify(isHeadLast ? { results, head } : { head, results }, null, indent);
        const rows = await answering(document, size).select('');
        expect([rows.variables, rows.map(({ bindings }) => bindings.value)]).toEqual([['bindings'], values]);
      },
    ),
    { seed: 10, numRuns: 150 },
  );
});

it('never takes the start of a document for all of it', async () => {
  const document = '{"head":{"vars":["a"]},"results":{"bindings":[{"a":{"type":"uri","value":"urn:a"}},{}]}}';
  expect(await answering(document, 7).select('')).toHaveLength(2);
  for (let length = 0; length < document.length; length++)
    await expect(answering(document.slice(0, length), 7).select('')).rejects.toMatchObject({
      code: 'unexpected-response',
    });
});

it('reads Turtle in pieces, and says when an answer is something else', async () => {
  const quads = await answering('PREFIX : <urn:> :a :p "é", _:b', 1, 'text/turtle')
    .construct('')
    .catch((error) => error);
  expect(quads.message).toMatch(/not well-formed RDF/);
  const whole = await answering('PREFIX : <urn:> :a :p "é", _:b .', 1, 'text/turtle').construct('');
  expect(whole.map(({ object }) => object.value)).toEqual(['é', 'b']);
  await expect(answering('<html>', 9, 'text/html').select('')).rejects.toThrow('but text/html');
});
