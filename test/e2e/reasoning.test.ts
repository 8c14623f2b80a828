import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, expand, PREFIXES, serverSentEvents, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { waitFor } from '../support/wait.js';

const RULES = '@prefix : <http://example.org/> .\n';
const explain = (dataset, s, p, o) => dataset.call(`/explain?${new URLSearchParams({ s, p, o })}`);
const change = (dataset, settings) => dataset.send('PATCH', '/settings', settings);

describe('a regime', () => {
  it('is switched on a loaded dataset, and floods neither readers nor the feed', async ({ dataset }) => {
    await dataset.add(
      ':Pilot rdfs:subClassOf :Crew . :flies owl:inverseOf :flownBy . :ada a :Pilot ; :flies :plane .',
    );
    const deductions = () => dataset.rows('SELECT ?s ?o { GRAPH <urn:corollary:inferred> { ?s ?p ?o } }');

    await change(dataset, { regime: 'rdfs' });
    expect(await dataset.ask(':ada a :Crew')).toBe(true);
    expect(await dataset.ask(':plane :flownBy :ada')).toBe(false);
    await change(dataset, { regime: 'owl-rl' });
    expect(await deductions()).toEqual([':ada :Crew', ':plane :ada']);
    expect((await dataset.call('/rules')).json.regimes[0]).toMatchObject({
      name: 'owl-rl',
      rules: expect.arrayContaining([expect.objectContaining({ deductions: 1 })]),
    });

    await change(dataset, { trivia: true });
    expect(await dataset.ask(':ada owl:sameAs :ada')).toBe(true);
    await change(dataset, { regime: 'none' });
    expect(await deductions()).toEqual([]);
  });

  it('holds from the creation of a dataset', async () => {
    const dataset = await TestDataset.create(mesh.url, { regime: 'rdfs', trivia: true });
    expect(await dataset.ask('rdf:type a rdf:Property')).toBe(true);
    await dataset.destroy();
  });
});

describe('/explain', () => {
  it('proves a triple down to asserted facts', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b . :b :parent "c"@en .');
    const step = (triple, rule, ...premises) => ({
      triple: expand(`${triple} .`),
      asserted: !rule,
      ...(rule && { rule }),
      premises,
    });

    const { revision, json } = await explain(dataset, '<http://example.org/a>', ':ancestor', '"c"@EN');
    expect(revision).toBe(2);
    expect(json).toEqual(
      step(
        ':a :ancestor "c"@en',
        'ancestor',
        step(':a :ancestor :b', 'parent', step(':a :parent :b')),
        step(':b :ancestor "c"@en', 'parent', step(':b :parent "c"@en')),
      ),
    );
    expect((await explain(dataset, 'http://example.org/a', ':parent', ':b')).json).toEqual(
      step(':a :parent :b'),
    );
  });

  it('says what each rule lacks for a triple that does not hold', async ({ dataset }) => {
    await dataset.putRules(`${RULES}[may: (?a :role :pilot) (?a :licence ?l) -> (?a :may :fly)]`);
    await dataset.add(':ada :role :pilot .');
    expect((await explain(dataset, ':ada', ':may', ':fly')).json).toMatchObject({
      status: 404,
      code: 'triple-does-not-hold',
      candidates: [{ rule: 'may', missing: [expect.stringContaining('licence')] }],
    });
    for (const object of ['nope:fly', ':a, :b', '"open', ''])
      expect((await explain(dataset, ':ada', ':may', object)).status).toBe(400);
  });
});

describe('validation', () => {
  const CHECKS = `${RULES}[old: (?v rb:validation on()) (?p :age ?a) greaterThan(?a, 120) -> (?p rb:violation warn('age', 'Very old', ?a))]`;

  it('reports violations with proofs, and rejects the writes that add one', async ({ dataset }) => {
    const add = (turtle) => dataset.call('/patch', { method: 'POST', body: { add: PREFIXES + turtle } });
    await change(dataset, { regime: 'owl-rl' });
    await dataset.putRules(CHECKS);
    expect((await dataset.call('/validate')).json).toEqual({ valid: true, clean: true, violations: [] });
    await dataset.add(':Cat owl:disjointWith :Dog . :rex a :Cat, :Dog .');
    expect((await dataset.call('/validate')).json).toMatchObject({
      valid: false,
      violations: [
        {
          severity: 'error',
          rule: expect.any(String),
          message: expect.stringContaining('rex'),
          proof: { premises: expect.any(Array) },
        },
      ],
    });

    await change(dataset, { validation: 'valid' });
    const before = await dataset.dump();
    expect((await add(':tom a :Cat, :Dog ; :age 3 .')).json).toMatchObject({
      status: 422,
      code: 'validation-failed',
      violations: [{ severity: 'error' }],
    });
    expect(await dataset.dump()).toEqual(before);
    expect((await add(':ada :age 200 .')).status).toBe(200);

    await change(dataset, { validation: 'clean' });
    expect((await add(':bob :age 200 .')).json).toMatchObject({
      status: 422,
      violations: [{ severity: 'warning', rule: 'old' }],
    });
    await dataset.delete(':rex a :Dog .');
    expect((await dataset.call('/validate')).json).toMatchObject({ valid: true, clean: false });
  });
});

describe('a rule that reads the clock', () => {
  it('becomes true without a write, even where that is a violation', async ({ dataset }) => {
    await change(dataset, { clockInterval: 0.2, validation: 'valid' });
    await dataset.putRules(`${RULES}
      [overdue: (?t :due ?d) now(?n) greaterThan(?n, ?d) -> (?t rdf:type :Overdue)]
      [late: (?v rb:validation on()) (?t rdf:type :Overdue) -> (?t rb:violation error('late', 'Overdue'))]`);
    const { revision, inferred } = await dataset.add(
      `:task :due "${new Date(Date.now() + 3000).toISOString()}"^^xsd:dateTime .`,
    );
    expect(inferred.added).toBe(0);

    const response = await fetch(`${dataset.url}/changes?since=${revision}`, {
      headers: { accept: 'text/event-stream' },
    });
    for await (const { data } of serverSentEvents(response)) {
      expect(Object.keys(data.definition)).toEqual(['clock']);
      if (data.inferred.added.length > 0) break;
    }
    expect(await dataset.ask(':task a :Overdue')).toBe(true);
  });

  it('does not spoil a revision precondition with its ticks', async ({ dataset }) => {
    await change(dataset, { clockInterval: 0.1 });
    const { revision } = await dataset.putRules(
      `${RULES}[overdue: (?t :due ?d) now(?n) greaterThan(?n, ?d) -> (?t rdf:type :Overdue)]`,
    );
    await waitFor(async () => (await dataset.call('/settings')).revision > revision + 1);
    expect(
      (
        await dataset.call('/patch', {
          method: 'POST',
          headers: { 'Corollary-If-Revision': String(revision) },
        })
      ).status,
    ).toBe(200);
  });
});

describe('what rules may not do', () => {
  it('count upward for ever: the write is rejected by name, and the dataset carries on', async ({
    dataset,
  }) => {
    await dataset.putRules(`${RULES}[upward: (?c :count ?n) addOne(?n, ?m) -> (?c :count ?m)]`);
    const runaway = await dataset.call('/patch', {
      method: 'POST',
      body: { add: `${PREFIXES} :c :count 0 .` },
    });
    expect(runaway.json).toMatchObject({
      status: 422,
      code: 'budget-exceeded',
      // The default budget counts the write's own triple.
      detail: expect.stringMatching(/more than 2000004 facts.*upward/),
    });
    await dataset.add(':c :name "c" .');
    expect(await dataset.count()).toBe(1);
  });

  it('leave the facts two results', async ({ dataset }) => {
    await dataset.add(':a :in :set .');
    const body = `${RULES}[one: (?x :in :set) noValue(?x :p 1) -> (?x :q 1)] [two: (?x :in :set) noValue(?x :q 1) -> (?x :p 1)]`;
    expect((await dataset.call('/rules/cycle', { method: 'PUT', body })).json).toMatchObject({
      status: 422,
      code: 'unstratifiable',
      detail: expect.stringMatching(/\(:a :p 1\).*(one.*two|two.*one)/s),
    });
    expect((await dataset.call('/rules')).json.files).toEqual([]);
  });
});

it('gives each Notation3 file its own blank nodes, and keeps them when it is put again', async ({
  dataset,
}) => {
  const put = (name) => dataset.putRules(`${RULES} :${name} :address [ :of :${name} ] .`, `${name}.n3`);
  await put('a');
  await put('b');
  expect(await dataset.rows('SELECT ?s ?o { ?s :address/:of ?o }')).toEqual([':a :a', ':b :b']);
  expect((await put('a')).inferred).toEqual({ added: 0, removed: 0 });
});

it('takes Notation3 rules by their media type', async ({ dataset }) => {
  await dataset.send('PUT', '/rules/n3', `${RULES} { ?a :knows ?b } => { ?b :knows ?a } .`, {
    type: 'text/n3',
  });
  expect((await dataset.add(':a :knows :b .')).inferred.added).toBe(1);
  expect((await dataset.call('/rules/n3')).type).toBe('text/n3');
});

it('takes writes while it counts deductions, and lists the rule files without counting', async ({
  dataset,
}) => {
  await dataset.add(`:s :p ${Array.from({ length: 150 }, (_, index) => `:n${index}`)} .`);
  const { revision } = await dataset.putRules(
    `${RULES} [cube: (:s :p ?a) (:s :p ?b) (:s :p ?c) -> (?a :q :s)]`,
  );
  let listing;
  const counted = dataset.call('/rules').then((answer) => (listing = answer));
  const acknowledged = [];
  while (!listing) acknowledged.push((await dataset.add(`:other :r ${acknowledged.length} .`)).revision);
  await counted;
  expect(listing.json.files[0].rules).toEqual([{ name: 'cube', firings: 150 ** 3, deductions: 150 }]);
  expect(listing.revision).toBeGreaterThanOrEqual(revision);
  expect(acknowledged.filter((later) => later > listing.revision).length).toBeGreaterThan(2);

  expect((await dataset.call('/rules?filesOnly=true')).json).toEqual({
    files: [{ name: 'main', syntax: 'jena', rules: [] }],
    regimes: [],
  });
});
