import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { runRoundsHistory, type State } from '../../../libs/rete/src/testing/rounds-histories.js';
import { atomOf, normalWorld } from '../../../libs/rete/src/testing/rounds-world.js';
import { seeds } from '../../../libs/sparql/src/testing/random.js';

describe('clingo', () => {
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
    const accepted = runRoundsHistory(normalWorld, 1_000_000 + seed).filter(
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
