import { expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { Dataset } from '../testing/dataset.js';

/** Enough for a scan to count as long. */
const THINGS = 70;
const sparql = (query: string) => String.raw`(\\\sparql ${query} \\\sparql)`;

/** Each binds `?t`. The last two may rest on what they are compared with. */
const THRESHOLDS = [
  sparql('SELECT (AVG(?v) AS ?t) { ?y :value ?v }'),
  `${sparql('SELECT (MAX(?v) AS ?m) { ?y :value ?v }')} difference(?m 30 ?t)`,
  '(:s :limit ?t)',
  '(:s :set ?t) noValue(:s :off)',
  sparql('SELECT (COUNT(*) AS ?t) { ?y a :B }'),
  sparql('SELECT (MIN(?v) AS ?t) { ?y a :A ; :value ?v }'),
];
const LIMITS = [
  `[${sparql('SELECT (AVG(?v) AS ?t) { ?y :value ?v }')} -> (:s :limit ?t)]`,
  '[(:s :set ?t) noValue(:s :off) -> (:s :limit ?t)] [(:s :off ?t) noValue(:x0 a :B) -> (:s :limit ?t)]',
];
const SWITCHES = [':s :off 20 .', ':A rdfs:subClassOf :B .', ':x0 a :A .', ':x1 a :B .', ':s :limit 30 .'];

function outcome(change: () => Dataset) {
  try {
    return change().deductions();
  } catch (error) {
    if (error.code !== 'unstratifiable') throw error;
    return 'refused';
  }
}

it.each(seeds(6))('a threshold that rests on rounds moves as a fresh start has it, seed %i', (seed) => {
  const random = new Random(seed);
  const rule = (head: string) =>
    `[${random.pick(THRESHOLDS)} (?x :value ?w) ${random.pick(['ge', 'lessThan'])}(?w ?t) -> (?x a ${head})]`;
  const rules = [random.pick(LIMITS), rule(':A'), rule(':B')].join('\n');
  const fresh = (facts: readonly string[]) => {
    const dataset = new Dataset();
    dataset.transact(() => dataset.reasoner.setRegime(seed % 4 === 0 ? 'none' : 'rdfs'));
    dataset.setRules(rules);
    dataset.add(facts.join('\n'));
    return dataset;
  };
  const factAt = (place: number) =>
    place < THINGS
      ? `:x${place} :value ${random.below(THINGS)} .`
      : place === THINGS
        ? `:s :set ${30 + random.below(6)} .`
        : '';
  const dataset = fresh([]);
  let facts = Array.from({ length: THINGS + 1 + SWITCHES.length }, () => '');
  for (let step = 0; step < 14; step++) {
    const next = facts.map((fact, place) => fact || factAt(place));
    random.several(1, 2, () => {
      const place = random.pick([random.below(THINGS), THINGS, THINGS + 1 + random.below(SWITCHES.length)]);
      next[place] = factAt(place) || (next[place] ? '' : SWITCHES[place - THINGS - 1]);
    });
    const only = (these, those) => these.filter((fact) => !those.includes(fact)).join('\n');
    const found = outcome(() => (dataset.change(only(facts, next), only(next, facts)), dataset));
    expect(found, `${rules}\nstep ${step}`).toEqual(outcome(() => fresh(next)));
    if (found !== 'refused') facts = next;
  }
});
