import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { datasetWith } from '../testing/dataset.js';

const RULES = `@include <OWL> .
[(?x a :B) noValue(?x :id) -> (?x :id :v)]
[(?x :claims ?id) noValue(?id :revoked) -> (?x :id ?id)]`;
const SCHEMA = ':id a owl:InverseFunctionalProperty . :of owl:inverseOf :id ; a owl:TransitiveProperty .';
const FACTS = [...'abcd'].flatMap((name) =>
  [':id :v', ':id :w', ':id 1', ':claims :v', ':claims :w', 'a :B', `:name "${name}"`].map(
    (rest) => `:${name} ${rest} .`,
  ),
);

describe('the holders of a key, of whom some hold it by a default or a negation', () => {
  it.each(seeds(4))('are the same whichever the history has made their hub, seed %i', (seed) => {
    const random = new Random(seed);
    const dataset = datasetWith(RULES, SCHEMA);
    const held = new Set<string>();
    for (let step = 0; step < 12; step++) {
      const toggled = [...new Set(random.several(1, 4, () => random.pick(FACTS)))];
      const deleted = toggled.filter((fact) => held.delete(fact));
      const added = toggled.filter((fact) => !deleted.includes(fact) && held.add(fact));
      dataset.change(deleted.join(''), added.join(''));
      expect(dataset.deductions()).toEqual(
        datasetWith(RULES, SCHEMA + [...held].reverse().join('')).deductions(),
      );
    }
  });
});
