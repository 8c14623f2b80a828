import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readRdf, type TextQuad } from '#rdf';
import { hasSharedData, sharedPath } from '../../support/shared-data.js';
import { closureOf, entails, isInconsistent, triplesOf } from './entailment.js';

/** These call a float or double that overflows or underflows ill-typed. XSD 1.1 rounds it to infinity or zero. */
const XSD_1_0_ONLY = ['float', 'double'].flatMap((type) =>
  ['hi', 'lo'].map((end) => `rdfbased-dat-dtype-${type}-illtyped-${end}`),
);

const SUITES = [
  { folder: 'owl2rl', regime: 'owl-rl', size: 273 },
  { folder: 'rdfs', regime: 'rdfs', size: 53 },
] as const;

describe.runIf(hasSharedData).each(SUITES)(
  'the RDF-based conformance suite for $regime',
  ({ folder, regime, size }) => {
    const cases = hasSharedData ? readdirSync(sharedPath('suites/owl2rl', folder)) : [];
    const read = (id: string, part: string) =>
      readFileSync(sharedPath('suites/owl2rl', folder, id, `${id}.${part}`));

    async function graph(id: string, name: string) {
      const quads: TextQuad[] = [];
      await readRdf([read(id, `${name}.ttl`)], { format: 'turtle', blankNodePrefix: name }, (...quad) =>
        quads.push(quad),
      );
      return triplesOf(quads);
    }

    it('is whole', () => expect(cases).toHaveLength(size));

    it.each(cases)('%s', async (id) => {
      if (read(id, 'metadata.properties').includes('INCONSISTENCY')) {
        expect(isInconsistent(closureOf(await graph(id, 'graph'), regime))).toBe(!XSD_1_0_ONLY.includes(id));
        return;
      }
      const [premise, conclusion] = [await graph(id, 'premisegraph'), await graph(id, 'conclusiongraph')];
      const dataset = closureOf(premise, regime);
      expect(dataset.reasoner.violations()).toEqual([]);
      expect(entails(dataset, conclusion)).toBe(true);
    });

    it('gives the same without trivia, apart from what the trivia rules say', async () => {
      for (const id of cases) {
        const isBroken = read(id, 'metadata.properties').includes('INCONSISTENCY');
        const premise = await graph(id, isBroken ? 'graph' : 'premisegraph');
        const [plain, full] = [closureOf(premise, regime, false), closureOf(premise, regime)];
        const trivial =
          /^<http:\/\/www\.w3\.org\/|^(\S+) <http:\/\/www\.w3\.org\/\S+> \1$|#(type|subClassOf)> \S+#(Resource|Thing)>$/;
        const telling = (lines: string[]) => lines.filter((line) => !trivial.test(line));
        expect(telling(plain.deductions()), id).toEqual(telling(full.deductions()));
        expect(isInconsistent(plain), id).toBe(isInconsistent(full));
      }
    });
  },
);
