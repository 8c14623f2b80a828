/** Checks proofs step by step with the oracle's rules. It knows nothing of ranks or of the network. */
import { expect } from 'vitest';
import type { Proof } from '../index.js';
import type { Dataset, Triple } from './dataset.js';
import { closure, closureWithout, Graph, type OracleRule } from './oracle.js';
import type { Model } from './rounds-oracle.js';

const TRIPLE_LINE = /^(\S+) (\S+) (\S+) \.$/;
const tripleOf = ({ triple }: Proof) => TRIPLE_LINE.exec(triple)?.slice(1) as Triple | undefined;

/** An absence or an aggregate. No rule gives it. */
const isGiven = ({ rule, premises }: Proof) => rule === undefined && premises.length === 0;

export function checkProofs(dataset: Dataset, asserted: Triple[], rules: OracleRule[]) {
  const whole = closure(asserted, rules);
  const settled = new Map(
    rules.map((rule) => [rule.name, rule.negatesOwnHead ? closureWithout(asserted, rules, rule) : whole]),
  );
  checkProofsIn({ whole, settled }, dataset, asserted, rules);
}

export function checkProofsIn(
  { whole, settled }: Model,
  dataset: Dataset,
  asserted: Triple[],
  rules: OracleRule[],
) {
  const given = new Graph(asserted);

  /** A proof is a finite tree, so sound steps over asserted leaves make it sound. */
  function isSound(proof: Proof): boolean {
    const triple = tripleOf(proof);
    if (!triple || proof.asserted !== given.has(triple)) return false;
    if (proof.asserted) return proof.premises.length === 0;
    const premises = proof.premises.filter((premise) => tripleOf(premise) || !isGiven(premise));
    if (!premises.every(tripleOf)) return false;
    return (
      follows(
        triple,
        proof.rule,
        premises.map((premise) => tripleOf(premise)!),
      ) && premises.every(isSound)
    );
  }

  const checked = new Set<string>();

  function follows(triple: Triple, name: string | undefined, premises: Triple[]) {
    const step = [triple, name, premises].join('\n');
    if (checked.has(step)) return true;
    checked.add(step);
    const rule = rules.find((each) => each.name === name);
    return (
      rule !== undefined && new Graph(rule.derive(new Graph(premises), settled.get(rule.name)!)).has(triple)
    );
  }

  for (const triple of whole.triples) {
    const explanation = dataset.reasoner.explain(...triple);
    if (!explanation.holds || !isSound(explanation.proof))
      expect.fail(`Unsound: ${JSON.stringify(explanation, null, 1)}`);
  }
}
