import { describe, expect, it } from 'vitest';
import { XSD } from '#rdf';
import type { Proof } from '../index.js';
import { Dataset, datasetWith, EG, lines, turtle } from '../testing/dataset.js';

const line = (text: string) => `${lines(`${text} .`)[0]} .`;
const explain = (dataset: Dataset, text: string) => dataset.reasoner.explain(...turtle(`${text} .`)[0]);
const proofOf = (dataset: Dataset, text: string) => (explain(dataset, text) as { proof: Proof }).proof;
const integer = (value: number) => `"${value}"^^<${XSD}integer>`;

const VOTER = '[voter: (?x :age ?n) ge(?n 18) noValue(?x :banned) -> (?x a :Voter)]';

describe('proofs', () => {
  it('show premises, builtins and absences', () => {
    expect(proofOf(datasetWith(VOTER, ':a :age 30 .'), ':a a :Voter')).toEqual({
      triple: line(':a a :Voter'),
      asserted: false,
      rule: 'voter',
      conditions: [`ge(${integer(30)}, ${integer(18)})`],
      premises: [
        { triple: line(':a :age 30'), asserted: true, premises: [] },
        { triple: `noValue(<${EG}a>, <${EG}banned>)`, asserted: false, internal: true, premises: [] },
      ],
    });
  });

  /** The asserted leaves, and how many steps the text of the proof has. */
  function walk(proof: Proof) {
    const steps = [proof, ...(proof.lemmas ?? [])];
    for (const step of steps) {
      if (step.lemma !== undefined && proof.lemmas?.[step.lemma].triple !== step.triple)
        expect.fail('A step names the wrong lemma');
      if (!step.asserted && step.lemma === undefined && step.premises.length === 0)
        expect.fail('A step is not proved');
      steps.push(...step.premises);
    }
    return {
      leaves: new Set(steps.filter((step) => step.asserted).map((step) => step.triple)),
      size: steps.length,
    };
  }

  function chain(rule: string, length: number) {
    const dataset = datasetWith(rule, ':n0 a :On .');
    dataset.transact(() => {
      for (let at = 0; at < length; at++)
        dataset.write(true, [`<${EG}n${at}>`, `<${EG}next>`, `<${EG}n${at + 1}>`]);
    });
    return dataset;
  }

  it('are whole and can be sent as JSON at any depth', () => {
    const proof = proofOf(chain('[(?x a :On) (?x :next ?y) -> (?y a :On)]', 20_000), ':n20000 a :On');
    expect(walk(JSON.parse(JSON.stringify(structuredClone(proof)))).leaves.size).toBe(20_001);
  });

  it('prove a shared step once where a tree would double at each level', () => {
    const dataset = chain(
      '[(?x a :On) -> (?x a :Lit)] [(?x a :On) (?x a :Lit) (?x :next ?y) -> (?y a :On)]',
      100,
    );
    const { leaves, size } = walk(proofOf(dataset, ':n100 a :On'));
    expect(leaves.size).toBe(101);
    expect(size).toBeLessThan(1000);
  });
});

describe('for a triple that does not hold', () => {
  it.each([
    ['', [`<${EG}a> <${EG}age> ?n .`], []],
    [':a :age 12 .', [`ge(${integer(12)}, ${integer(18)})`], []],
    [
      ':a :age 12, 30 ; :banned 1 .',
      [`ge(${integer(12)}, ${integer(18)})`, `noValue(<${EG}a>, <${EG}banned>)`],
      undefined,
    ],
    [':a :age 30 ; :banned 1 .', [`noValue(<${EG}a>, <${EG}banned>)`], [line(':a :banned 1')]],
  ])('names what a rule lacks, given %j', (data, eitherMissing, blockedBy) => {
    expect(explain(datasetWith(VOTER, data), ':a a :Voter')).toMatchObject({
      holds: false,
      candidates: [
        { rule: 'voter', missing: [expect.toBeOneOf(eitherMissing)], ...(blockedBy && { blockedBy }) },
      ],
    });
  });

  it('names the classes of an intersection that are missing', () => {
    const dataset = datasetWith('@include <OWL>', ':C owl:intersectionOf (:A :B :D) . :x a :B .');
    expect(explain(dataset, ':x a :C')).toMatchObject({
      candidates: [{ rule: 'cls-int1', missing: [line(':x a :A'), line(':x a :D')] }],
    });
  });

  it('has no candidates where no rule concludes it', () => {
    expect(explain(datasetWith(VOTER), ':a :unknown :b')).toEqual({ holds: false, candidates: [] });
  });

  it("offers only those of a regime's rules that the schema gives a use", () => {
    const dataset = datasetWith(
      '@include <OWL>',
      ':Crew a owl:Class . :Pilot rdfs:subClassOf :Crew . :flies rdfs:domain :Pilot . :ada :name "Ada" ; a :Person .',
    );
    const explanation = explain(dataset, ':ada a :Crew');
    expect(explanation.holds || explanation.candidates.map(({ rule, missing }) => [rule, missing])).toEqual([
      ['prp-dom', [`<${EG}ada> <${EG}flies> ?y .`]],
      ['cax-sco', [line(':ada a :Pilot')]],
    ]);
  });
});

describe('violations', () => {
  const CHECKS = `
    [negative: (?v rb:validation on()) (?p :age ?a) lessThan(?a, 0) -> (?p rb:violation error('age', 'Negative age', ?a))]
    [old: (?p rb:violation warn('age', 'Very old')) <- (?p :age ?a) greaterThan(?a, 120)]`;

  it("are Jena's reports, with proofs, and no deductions", () => {
    const dataset = datasetWith(CHECKS, ':a :age 130 . :b :age -1 .');
    expect(dataset.deductions()).toEqual([]);
    expect(dataset.reasoner.violations()).toMatchObject([
      {
        severity: 'error',
        rule: 'negative',
        message: `Negative age: <${EG}b>, ${integer(-1)}`,
        proof: { premises: [{ triple: line(':b :age -1') }] },
      },
      { severity: 'warning', rule: 'old', type: 'age', terms: [`<${EG}a>`] },
    ]);
  });

  it('are new only in the transaction that adds them', () => {
    const dataset = datasetWith(CHECKS, ':a :age 130 .');
    const { reasoner } = dataset;
    reasoner.begin();
    dataset.write(false, turtle(':a :age 130 .')[0]);
    for (const triple of turtle(':a :age 131 . :b :age -1 .')) dataset.write(true, triple);
    reasoner.settle();
    expect(reasoner.newViolations()).toMatchObject([{ rule: 'negative' }]);
    reasoner.rollback();
    expect(reasoner.violations()).toMatchObject([{ rule: 'old' }]);
  });
});
