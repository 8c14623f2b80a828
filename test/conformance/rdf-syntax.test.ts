import { describe, expect, it } from 'vitest';
import { CorollaryError, type RdfFormat } from '#rdf';
import { readQuads, writeText } from '../../libs/rdf/src/formats/testing/documents.js';
import { hasSharedData } from '../support/shared-data.js';
import { expectIsomorphic } from './support/isomorphism.js';
import { readManifest, suiteQuads } from './support/manifest.js';

const SUITES: { format: RdfFormat; folder: string; count: number }[] = [
  { format: 'ntriples', folder: 'rdf-n-triples', count: 70 },
  { format: 'nquads', folder: 'rdf-n-quads', count: 87 },
  { format: 'turtle', folder: 'rdf-turtle', count: 313 },
  { format: 'trig', folder: 'rdf-trig', count: 356 },
  { format: 'rdfxml', folder: 'rdf-xml', count: 166 },
];

describe.runIf(hasSharedData).each(SUITES)('W3C $folder', async ({ format, folder, count }) => {
  const entries = hasSharedData ? await readManifest(`rdf/rdf11/${folder}/manifest.ttl`) : [];

  it('has all its tests', () => expect(entries).toHaveLength(count));

  for (const entry of entries) {
    it(entry.localName, async () => {
      const reading = suiteQuads(entry.one('mf:action').value, format);
      if (entry.types[0].includes('Negative')) return expect(reading).rejects.toThrow(CorollaryError);

      const quads = await reading;
      const result = entry.optional('mf:result');
      if (result) expectIsomorphic(quads, await suiteQuads(result.value));
      expectIsomorphic(await readQuads(await writeText(quads, format), format), quads);
    });
  }
});
