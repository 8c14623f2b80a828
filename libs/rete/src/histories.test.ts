import { describe, it } from 'vitest';
import { seeds } from '../../sparql/src/testing/random.js';
import { runHistory } from './testing/histories.js';
import { layeredWorld } from './testing/layered-world.js';
import { positiveWorld } from './testing/positive-world.js';
import { schemaWorld } from './testing/schema-world.js';

describe('after every step of a random history, the deductions equal a naive fixpoint and have sound proofs', () => {
  it.each(seeds(30))('for any positive rules, seed %i', (seed) => runHistory(positiveWorld, seed));

  it.each(seeds(15))('for a changing schema over common classes, seed %i', (seed) =>
    runHistory(schemaWorld, seed),
  );

  it.each(seeds(30))(
    'for builtins, negation, defaults, aggregates, skolems, lists and sameAs, seed %i',
    (seed) => runHistory(layeredWorld, seed),
  );
});
