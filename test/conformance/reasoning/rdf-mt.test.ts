import { describe, expect, it } from 'vitest';
import { hasSharedData } from '../../support/shared-data.js';
import { readManifest, suiteQuads } from '../support/manifest.js';
import { closureOf, entails, isInconsistent, triplesOf } from './entailment.js';

const SKIPPED: Record<string, string> = {
  'datatypes-non-well-formed-literal-1':
    'It needs a reasoner that does not recognise xsd:integer, and we always do.',
};

const entries = hasSharedData ? await readManifest('rdf/rdf11/rdf-mt/manifest.ttl') : [];

describe.runIf(hasSharedData)('the W3C tests of RDF semantics', () => {
  it.for(entries.map((entry) => [entry.one('mf:name').value, entry] as const))(
    '%s',
    async ([name, entry], { skip }) => {
      skip(name in SKIPPED, SKIPPED[name]);
      const regime = entry.one('mf:entailmentRegime').value === 'simple' ? 'none' : 'rdfs';
      const dataset = closureOf(triplesOf(await suiteQuads(entry.one('mf:action').value)), regime);
      const result = entry.one('mf:result').value;
      const follows =
        isInconsistent(dataset) ||
        (result !== 'false' && entails(dataset, triplesOf(await suiteQuads(result))));
      expect(follows).toBe(entry.types.includes('PositiveEntailmentTest'));
    },
  );
});
