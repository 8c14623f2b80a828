import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { canonicalJson, CorollaryError, type Json, type RdfFormat } from '#rdf';
import { readQuads, writeText } from '../../libs/rdf/src/formats/testing/documents.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { expectIsomorphic } from './support/isomorphism.js';

const BASE = 'https://w3c.github.io/json-ld-api/tests/';

interface Entry {
  '@id': string;
  '@type': string[];
  name: string;
  input: string;
  expect?: string;
  expectErrorCode?: string;
  option?: Record<string, string | boolean>;
}

const suiteFile = (path: string) => sharedPath('suites', 'jsonld', path);

const entriesOf = (suite: string): Entry[] =>
  hasSharedData ? JSON.parse(readFileSync(suiteFile(`${suite}-manifest.jsonld`), 'utf8')).sequence : [];

async function fetchFromSuite(url: string) {
  const path = suiteFile(url.slice(BASE.length));
  return url.startsWith(BASE) && existsSync(path)
    ? new Response(readFileSync(path))
    : new Response(null, { status: 404 });
}

const readFile = (path: string, format: RdfFormat, base = BASE + path) =>
  readQuads([readFileSync(suiteFile(path))], format, { base, fetch: fetchFromSuite });

/** Only the order of a list, and of a JSON literal's arrays, means anything. */
function unordered(json: Json, key = ''): Json {
  if (key === '@value' || typeof json !== 'object' || json === null) return json;
  if (!Array.isArray(json))
    return Object.fromEntries(Object.entries(json).map(([name, value]) => [name, unordered(value, name)]));
  const items = json.map((item) => unordered(item));
  return key === '@list' ? items : items.sort((a, b) => canonicalJson(a).localeCompare(canonicalJson(b)));
}

/** Why a test does not apply: it asks for a processor other than JSON-LD 1.1 with its default options. */
function notApplicable({ option = {} }: Entry): string | undefined {
  if (option.specVersion === 'json-ld-1.0') return 'It is for JSON-LD 1.0 processors only.';
  if (option.processingMode === 'json-ld-1.0')
    return 'It asks for the 1.0 processing mode, which a request cannot.';
  const asked = ['expandContext', 'rdfDirection', 'useNativeTypes', 'useRdfType'].find(
    (name) => option[name],
  );
  return asked && `It sets the API option ${asked}, which a request cannot.`;
}

/** Where the standard's output would lose data or fail. These are still checked to read back as the same quads. */
const LOSSY: Record<string, string> = {
  '#t0016': 'It expects the rdf:List types of the cells to be dropped, and we keep every triple.',
  '#tjs08': 'It expects an error for an ill-formed rdf:JSON literal, which we write as a typed string.',
  '#tjs09': 'It expects an error for an ill-formed rdf:JSON literal, which we write as a typed string.',
};

describe.runIf(hasSharedData)('W3C JSON-LD toRdf', () => {
  const entries = entriesOf('toRdf');
  it('has all its tests', () => expect(entries).toHaveLength(467));

  for (const entry of entries) {
    it(`${entry['@id']} ${entry.name}`, async ({ skip }) => {
      const reason = notApplicable(entry);
      if (reason) skip(reason);
      const reading = readFile(entry.input, 'jsonld', entry.option?.base as string | undefined);
      if (entry.expectErrorCode) {
        await expect(reading).rejects.toThrow(CorollaryError);
        const isRemote = /^(loading|invalid) remote context/.test(entry.expectErrorCode);
        return expect(reading).rejects.toThrow(
          isRemote ? /could not be loaded|remote context/ : entry.expectErrorCode,
        );
      }
      const quads = await reading;
      if (entry.expect) expectIsomorphic(quads, await readFile(entry.expect, 'nquads'));
      expectIsomorphic(await readQuads(await writeText(quads, 'jsonld'), 'jsonld'), quads);
    });
  }
});

describe.runIf(hasSharedData)('W3C JSON-LD fromRdf', () => {
  const entries = entriesOf('fromRdf');
  it('has all its tests', () => expect(entries).toHaveLength(54));

  for (const entry of entries) {
    it(`${entry['@id']} ${entry.name}`, async ({ skip }) => {
      const quads = await readFile(entry.input, 'nquads');
      const text = await writeText(quads, 'jsonld');
      expectIsomorphic(await readQuads(text, 'jsonld'), quads);

      const reason = notApplicable(entry) ?? LOSSY[entry['@id']];
      if (reason) skip(reason);
      expect(unordered(JSON.parse(text))).toEqual(
        unordered(JSON.parse(readFileSync(suiteFile(entry.expect!), 'utf8'))),
      );
    });
  }
});
