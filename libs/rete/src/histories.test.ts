import { describe, it } from 'vitest';
import { runHistory, seeds } from './testing/histories.js';
import { positiveWorld } from './testing/positive-world.js';

describe('after every step of a random history, the deductions equal a naive fixpoint', () => {
  it('for any positive rules', () => {
    for (const seed of seeds(100)) runHistory(positiveWorld, seed);
  });
});
