// One suite for the three doors to a transaction. Each takes the same steps, and must keep or refuse the same.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished } from 'vitest';
import { Engine } from '#engine';
import { quadLine, termText } from '#rdf';
import { runCommand, scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, EX, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

const INFERRED = '<urn:corollary:inferred>';
const EVERYTHING = 'CONSTRUCT WHERE { ?s ?p ?o }';
const rules = (text) => `@prefix : <${EX}> .\n${text}`;
const sorted = (text) => text.split('\n').filter(Boolean).sort();

/** Takes the steps in order up to the first that is refused. Gives what the default graph then holds. */
async function inTurn(steps, take, read) {
  const warnings = [];
  try {
    for (const [kind, text] of steps) warnings.push(...((await take[kind](text)).warnings ?? []));
    return { triples: await read(), warned: warnings.map(({ detail }) => detail).join('\n') };
  } catch (error) {
    return { triples: await read(), refusal: error.message, code: error.code };
  }
}

const DOORS = {
  async 'the mesh'(steps, settings) {
    const dataset = await TestDataset.create(mesh.url, settings);
    onTestFinished(() => dataset.destroy());
    const send = (method, path, type) => async (body) => {
      const { status, json } = await dataset.call(path, { method, type, body });
      if (status >= 300) throw Object.assign(new Error(json.detail), json);
      return json ?? {};
    };
    const take = {
      rules: send('PUT', '/rules/main'),
      data: send('POST', '/data', 'application/trig'),
      update: send('POST', '/update', 'application/sparql-update'),
      patch: send('POST', '/patch', 'application/rdf-patch'),
    };
    const asked = [
      `/sparql?query=${encodeURIComponent(EVERYTHING)}`,
      { headers: { accept: 'application/n-triples' } },
    ];
    return inTurn(steps, take, async () => sorted((await dataset.call(...asked)).text));
  },

  'the engine'(steps, settings) {
    const engine = new Engine(settings);
    const take = {
      rules: (text) => engine.putRules('main', text),
      data: (text) => engine.load(text),
      update: (text) => engine.update(text),
      patch: (text) => engine.write(text),
    };
    const line = ({ subject, predicate, object }) =>
      quadLine([...[subject, predicate, object].map(termText), '']).trim();
    return inTurn(steps, take, async () => (await engine.construct(EVERYTHING)).map(line).sort());
  },

  async 'the command line'(steps, { regime = 'none', maxDerived }) {
    const flags = { rules: ['--rules'], data: [], update: ['--update'] };
    const extensions = { rules: 'rules', data: 'trig', update: 'ru' };
    const files = steps.flatMap(([kind, text]) => {
      const file = `${crypto.randomUUID()}.${extensions[kind]}`;
      writeFileSync(join(cwd, file), text);
      return [...flags[kind], file];
    });
    const budget = maxDerived ? ['--max-derived', String(maxDerived)] : [];
    const { code, stdout, stderr } = await runCommand(['reason', ...files, '--regime', regime, ...budget], {
      cwd,
    });
    return code === 0 ? { triples: sorted(stdout), warned: stderr } : { refusal: stderr };
  },
};

const FAMILY = [
  ['rules', ANCESTOR_RULES],
  ['data', `${PREFIXES} :a :parent :b .`],
];
const KEPT = [':a :ancestor :b .', ':a :parent :b .'];
const update = (text) => ['update', PREFIXES + text];
const patch = (...rows) => ['patch', expand(rows.join('\n'))];

/** A refused step leaves `KEPT`, unless the behaviour says otherwise. */
const BEHAVIOURS = {
  'deduces from every graph': {
    steps: [FAMILY[0], ['data', `${PREFIXES} :a :parent :b . :g { :b :parent :c }`]],
    holds: [...KEPT, ':a :ancestor :c .', ':b :ancestor :c .', ':b :parent :c .'],
  },
  'lets an operation see the deductions of the one before it': {
    steps: [
      ...FAMILY,
      update('DELETE DATA { :a :parent :b } ; INSERT { :x :saw ?o } WHERE { :a :ancestor ?o }'),
    ],
    holds: [],
  },
  'keeps a deduction that an update asks to delete': {
    steps: [...FAMILY, update('DELETE DATA { :a :ancestor :b }')],
    holds: KEPT,
  },
  'warns of a rule file with no rules': {
    steps: [['rules', '# none'], FAMILY[1]],
    holds: [KEPT[1]],
    warns: /empty of rules/,
  },
  'warns of a misspelt variable': {
    steps: [['rules', rules('[(?person :age ?a) -> (?persno a :Aged)]')], FAMILY[1]],
    holds: [KEPT[1]],
    warns: /Did you mean \?person/,
  },
  'refuses a document that writes to the graph of deductions': {
    steps: [...FAMILY, ['data', `${PREFIXES} :x :p :y . ${INFERRED} { :a :ancestor :c }`]],
    refuses: ['read-only-graph', /Only the reasoner writes/],
  },
  'refuses an update that writes there': {
    steps: [...FAMILY, update(`INSERT DATA { :x :p :y . GRAPH ${INFERRED} { :a :ancestor :c } }`)],
    refuses: ['read-only-graph', /urn:corollary:inferred/],
  },
  'refuses a malformed document whole, with its line': {
    steps: [...FAMILY, ['data', `${PREFIXES}\n:x :p :y .\n:x :p .`]],
    refuses: ['bad-syntax', /Line 3/],
  },
  'refuses rules that never end, at the budget': {
    settings: { maxDerived: 50 },
    steps: [
      ['rules', `${ANCESTOR_RULES} [up: (?c :n ?n) addOne(?n, ?m) -> (?c :n ?m)]`],
      FAMILY[1],
      update('INSERT DATA { :c :n 0 }'),
    ],
    refuses: ['budget-exceeded', /"up"/],
  },
  'applies the rows of a patch in order': {
    steps: [...FAMILY, patch('A :x :p :y .', 'D :x :p :y .', 'D :a :parent :b .', 'A :a :parent :b .')],
    holds: KEPT,
  },
  'applies nothing of a patch that abandons itself, and says so': {
    steps: [
      ...FAMILY,
      patch(
        'TX .',
        'D :a :parent :b .',
        'A :b :parent :c :g .',
        'TC .',
        'TX .',
        'D :b :parent :c :g .',
        'A :b :parent :c :g .',
        'TA .',
      ),
    ],
    holds: KEPT,
    warns: /TA \./,
  },
  'refuses a patch that deletes a deduction from its graph': {
    steps: [...FAMILY, patch('A :x :p :y .', `D :a :ancestor :b ${INFERRED} .`)],
    refuses: ['read-only-graph', /Only the reasoner writes/],
  },
  'refuses a patch that carries rules': {
    steps: [...FAMILY, patch('H corollaryDefinition "{}" .', 'A :x :p :y .')],
    refuses: ['admin-only', /can't change rules/],
  },
};

describe.each(Object.keys(DOORS))('%s', (door) => {
  for (const [title, { steps, settings = {}, holds = KEPT, warns = /^$/, refuses }] of Object.entries(
    BEHAVIOURS,
  )) {
    // `corollary reason` reads no patches, and prints nothing of a run that fails.
    const isCommand = door === 'the command line';
    if (isCommand && steps.some(([kind]) => kind === 'patch')) continue;
    it(title, async () => {
      const { triples, warned, refusal, code } = await DOORS[door](steps, settings);
      if (refuses) expect(refusal).toMatch(refuses[1]);
      else expect([refusal, warned]).toEqual([undefined, expect.stringMatching(warns)]);
      if (isCommand && refuses) return;
      expect(code).toBe(refuses?.[0]);
      expect(triples).toEqual(holds.map(expand).sort());
    });
  }
});

it("leaves the rest of an engine's transaction to a patch that abandons itself", async () => {
  const engine = new Engine();
  const { asserted } = await engine.transaction(async (transaction) => {
    await transaction.write(expand('A :a :p :b .'));
    await transaction.write(expand('TX .\nD :a :p :b .\nA :a :p :c .\nTA .'));
    await transaction.write(expand('A :a :p :d .'));
  });
  expect(asserted).toEqual({ added: 2, removed: 0 });
  expect((await engine.match()).map(({ object }) => object.value).sort()).toEqual([`${EX}b`, `${EX}d`]);
});
