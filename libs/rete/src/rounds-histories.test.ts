import { afterAll, describe, expect, it } from 'vitest';
import { seeds } from '../../sparql/src/testing/random.js';
import { runRoundsHistory, type Outcome, type State } from './testing/rounds-histories.js';
import { ROUNDS_WORLDS } from './testing/rounds-world.js';

function tallied(name: string) {
  const outcomes = { accepted: 0, refused: 0 };
  afterAll(() => {
    if (process.env.MORE_SEEDS) console.log(name, outcomes);
  });
  return (history: [State, Outcome][]) => {
    for (const [, outcome] of history) outcomes[outcome === 'refused' ? 'refused' : 'accepted']++;
    return history;
  };
}

describe.each(Object.entries(ROUNDS_WORLDS))('for %s', (name, world) => {
  const tally = tallied(name);

  it.each(seeds(world.regime === 'none' ? 15 : 4))(
    'every verdict and result depends on the facts and rules as defined, seed %i',
    (seed) => void tally(runRoundsHistory(world, seed)),
  );
});

it.each([42, 185])(
  'comes to an end where equalities rest on rounds and on their own links, seed %i',
  (seed) => {
    expect(runRoundsHistory(ROUNDS_WORLDS['negation under OWL'], seed)).toHaveLength(25);
  },
);
