import { OWL, XSD } from '#rdf';
import {
  brick,
  deepTaxonomy,
  eg,
  lubm,
  lubmDeletes,
  lubmRules,
  randomBelow,
  SUBCLASS_OF,
  TAXONOMY_RULE,
  TYPE,
  ub,
} from './data.js';
import { Engine } from './engine.js';
import { growth } from './growth-scenario.js';
import { Recorder, type Scenario, type Triple } from './measurement.js';

/** As in JenaBench.java. The warm-up is by the clock, since that is what a JIT compiler needs. */
const [CHURN_ROUNDS, CHURN_WARM_UP_MS] = [30, 2000];

/** Deletes the triples one at a time and puts them back, `rounds` times after one untimed round or more. */
function churn(
  recorder: Recorder,
  engine: Engine,
  triples: readonly Triple[],
  rounds: number,
  { suffix = '', warmUpMs = 0 } = {},
): void {
  const round = (into: Recorder): void => {
    for (const isPresent of [false, true]) {
      const name = (isPresent ? 'add' : 'delete') + suffix;
      for (const triple of triples) into.time(name, () => engine.write(isPresent, [triple]));
    }
  };
  const start = performance.now();
  do round(new Recorder());
  while (performance.now() - start < warmUpMs);
  for (let done = 0; done < rounds; done++) round(recorder);
}

function sample(triples: readonly Triple[], count: number): Triple[] {
  const below = randomBelow(1);
  return [...new Set(Array.from({ length: count }, () => triples[below(triples.length)]))];
}

/** Closes the data, changes it one triple at a time, and checks the result against a fresh closure. */
function maintain(
  recorder: Recorder,
  runs: number,
  triples: Triple[],
  changes: number,
  make: () => Engine,
): void {
  const engine = recorder.closure(runs, make);
  recorder.answers.closure = engine.answer;
  const changed = sample(triples, changes);
  churn(recorder, engine, changed, 1);
  engine.write(false, changed);
  engine.checkAgainstFresh();
}

const SHOP_RULES = String.raw`
  [(?order eg:customer ?c) noValue(?order eg:paid) -> (?c rdf:type eg:Debtor)]
  [(?c rdf:type eg:Customer) noValue(?c rdf:type eg:Debtor) -> (?c rdf:type eg:InGoodStanding)]
  [(?c rdf:type eg:Customer) noValue(?c eg:tier) -> (?c eg:tier 'basic')]
  [(\\\sparql SELECT ?c (SUM(?amount) AS ?total) { ?order eg:customer ?c ; eg:amount ?amount } GROUP BY ?c \\\sparql)
    -> (?c eg:total ?total)]
  [(?c eg:total ?total) greaterThan(?total 6000) -> (?c eg:tier 'gold')]`;

export const COROLLARY_SCENARIOS: Record<string, Scenario> = {
  async closure(recorder, { runs, scale }) {
    const [triples, rules] = [await lubm(scale), lubmRules()];
    const engine = recorder.closure(runs, () => new Engine(triples, rules));
    recorder.answers.closure = engine.answer;
    recorder.record('bytes a fact', engine.byteSize / engine.size);
    recorder.record('all bytes a fact', (engine.byteSize + engine.store.dictionary.byteSize) / engine.size);
    const deletes = await lubmDeletes();
    for (const triple of deletes) engine.write(false, [triple]);
    recorder.answers.afterDeletes = engine.answer;
    for (const triple of deletes) engine.write(true, [triple]);
    churn(recorder, engine, deletes, CHURN_ROUNDS, { warmUpMs: CHURN_WARM_UP_MS });
    if (engine.answer !== recorder.answers.closure)
      throw new Error('Putting the triples back gave another closure.');
  },

  growth,

  async owl(recorder, { runs, scale }) {
    const triples = await lubm(scale);
    maintain(recorder, runs, triples, 200, () => new Engine(triples, '', 'owl-rl'));
  },

  async bulk(recorder, { runs, scale }) {
    const [triples, rules] = [await lubm(scale), lubmRules()];
    const engine = recorder.closure(runs, () => new Engine(triples, rules));
    const { answer: whole, size } = engine;
    for (const time of recorder.samples.closure) recorder.record('closure, a fact', time / size);
    const data = triples.filter(([subject]) => subject.includes('University'));
    const changes = {
      'delete 1%': sample(data, triples.length / 100),
      'delete an axiom': [[ub('Course'), SUBCLASS_OF, ub('Work')] as const],
      'delete everything': triples,
    };
    for (let run = 0; run < runs; run++) {
      for (const [name, deleted] of Object.entries(changes)) {
        recorder.time(name, () => engine.write(false, deleted));
        recorder.record(`${name}, a fact`, recorder.samples[name][run] / (size - engine.size));
        if (run === 0) engine.checkAgainstFresh();
        engine.write(true, deleted);
      }
      const rule = `[(?x ${ub('headOf')} ?d) (?y ${ub('worksFor')} ?d) -> (?y eg:reportsTo ?x)]`;
      recorder.time('add a rule', () => engine.setRules('extra', rule));
      if (engine.answer === whole) throw new Error('The added rule gave nothing.');
      engine.setRules('extra', undefined);
    }
    const deletes = await lubmDeletes();
    const idle = Array.from(
      { length: 1000 },
      (_, rule) => `[(?x rdf:type ${ub('Student')}) (?x eg:unused${rule} ?y) -> (?y eg:of ?x)]`,
    );
    const [plain, burdened] = [new Engine(triples, rules), new Engine(triples, rules)];
    burdened.setRules('idle', idle.join('\n'));
    // In short turns, since the machine's speed drifts by more than the target allows.
    for (let turn = 0; turn < CHURN_ROUNDS; turn++) {
      const warmUpMs = turn === 0 ? 300 : 0;
      churn(recorder, plain, deletes, 2, { warmUpMs });
      churn(recorder, burdened, deletes, 2, { suffix: ' beside idle rules', warmUpMs });
    }
    if (engine.answer !== whole || burdened.answer !== whole)
      throw new Error('Putting everything back gave another closure.');
  },

  taxonomy(recorder, { runs, scale }) {
    const triples = deepTaxonomy(scale);
    const engine = recorder.closure(runs, () => new Engine(triples, TAXONOMY_RULE));
    recorder.answers.closure = engine.answer;
    const proof = recorder.time('explain', () =>
      JSON.stringify(engine.reasoner.explain(eg('individual'), TYPE, eg(`N${scale}`))),
    );
    if (!proof.includes(triples[0].join(' '))) throw new Error('The proof does not reach the root fact.');
    recorder.time('delete', () => engine.write(false, triples.slice(0, 1)));
    engine.checkAgainstFresh();
  },

  async brick(recorder, { runs }) {
    const triples = await brick();
    maintain(recorder, runs, triples, 200, () => new Engine(triples, '', 'owl-rl'));
  },

  reachability(recorder, { runs, scale }) {
    const below = randomBelow(2);
    const edges = Array.from({ length: scale * 2 }, (): Triple => [
      eg(below(scale)),
      eg('edge'),
      eg(below(scale)),
    ]);
    const rules =
      '[(?x eg:edge ?y) -> (?x eg:reaches ?y)] [(?x eg:reaches ?y) (?y eg:edge ?z) -> (?x eg:reaches ?z)]';
    maintain(recorder, runs, edges, 50, () => new Engine(edges, rules));
  },

  clique(recorder, { runs, scale }) {
    const triples = Array.from({ length: scale }, (_, index): Triple[] => [
      [eg(index), `<${OWL}sameAs>`, eg((index + 1) % scale)],
      [eg(index), eg('name'), `"name ${index}"`],
    ]).flat();
    maintain(recorder, runs, triples, 6, () => new Engine(triples, '', 'owl-rl'));
  },

  shop(recorder, { runs, scale }) {
    const below = randomBelow(3);
    const triples = Array.from({ length: scale }, (_, order): Triple[] => {
      const customer = eg(`customer${below(scale / 10)}`);
      return [
        [customer, TYPE, eg('Customer')],
        [eg(order), eg('customer'), customer],
        [eg(order), eg('amount'), `"${below(1000)}.${below(100)}"^^<${XSD}decimal>`],
        [eg(order), eg(below(20) === 0 ? 'due' : 'paid'), '"yes"'],
      ];
    }).flat();
    maintain(recorder, runs, triples, 2000, () => new Engine(triples, SHOP_RULES));
  },
};
