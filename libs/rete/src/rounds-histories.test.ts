import { spawnSync } from 'node:child_process';
import { afterAll, describe, expect, it } from 'vitest';
import { seeds } from '../../sparql/src/testing/random.js';
import { runRoundsHistory, type Outcome, type State } from './testing/rounds-histories.js';
import { atomOf, normalWorld, ROUNDS_WORLDS } from './testing/rounds-world.js';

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

describe('clingo', () => {
  const tally = tallied('clingo');

  /** The stable models of all the states at once: each has a predicate of its own. */
  function solve(states: readonly State[]) {
    const programs = states.map(({ triples, rules }, index) =>
      [...triples.map((triple) => `${atomOf(triple)}.`), ...rules.map(({ asp }) => asp)]
        .join('\n')
        .replaceAll('t(', `t${index}(`),
    );
    const { stdout, error } = spawnSync('clingo', ['--models=2', '--outf=2'], {
      input: programs.join('\n'),
      encoding: 'utf8',
    });
    if (error) throw new Error('Install clingo, which is in the Debian package gringo.', { cause: error });
    const [{ Witnesses = [] }] = JSON.parse(stdout).Call;
    return (Witnesses as { Value: string[] }[]).map(({ Value }) =>
      Value.filter((atom) => /^t\d/.test(atom)).sort(),
    );
  }

  it.each(seeds(10))('finds the result of every accepted state, and no other model, seed %i', (seed) => {
    const accepted = tally(runRoundsHistory(normalWorld, 1_000_000 + seed)).filter(
      ([, outcome]) => outcome !== 'refused',
    );
    const atoms = accepted.flatMap(([{ triples }, deductions], index) =>
      [...triples, ...(deductions as string[]).map((line) => line.split(' ') as never)].map((triple) =>
        atomOf(triple).replace('t(', `t${index}(`),
      ),
    );
    expect(solve(accepted.map(([state]) => state))).toEqual([atoms.sort()]);
  });
});
