import { describe, it } from 'vitest';
import { runHistory, seeds } from './testing/histories.js';
import { layeredWorld } from './testing/layered-world.js';
import { positiveWorld } from './testing/positive-world.js';

describe('after every step of a random history, the deductions equal a naive fixpoint and have sound proofs', () => {
  it('for any positive rules', () => {
    for (const seed of seeds(30)) runHistory(positiveWorld, seed);
  });

  it('for builtins, negation, defaults, aggregates, skolems, lists and sameAs', () => {
    for (const seed of seeds(30)) runHistory(layeredWorld, seed);
  });
});
