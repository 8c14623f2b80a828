import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { blankNode, Engine, literal, namespace, quad, sparql, ViolationError } from './index.js';

const EX = 'http://example.org/';
const ex = namespace(EX);
const prefixes = { '': EX };
const rules = `
  [parent: (?a :parent ?b) -> (?a :ancestor ?b)]
  [ancestor: (?a :ancestor ?b) (?b :ancestor ?c) -> (?a :ancestor ?c)]`;

const parent = (child, elder) => quad(ex[child], ex.parent, ex[elder]);
const names = (quads) =>
  quads.map(({ subject, object }) => (subject.value + object.value).replaceAll(EX, '')).sort();
const family = (options = {}) => new Engine({ prefixes, rules, ...options });

describe('an engine', () => {
  it('keeps deductions up to date, and tells its listeners the net change', async () => {
    const engine = family();
    const commits = [];
    const stop = engine.onCommit((commit) => commits.push(commit));
    expect(await engine.write({ add: [parent('a', 'b'), parent('b', 'c')] })).toEqual({
      revision: 1,
      asserted: { added: 2, removed: 0 },
      inferred: { added: 3, removed: 0 },
    });
    await engine.update('DELETE WHERE { :b :parent ?who }');
    expect(names(commits[1].inferred.removed)).toEqual(['ac', 'bc']);
    expect(commits[1].asserted).toEqual({ added: [], removed: [parent('b', 'c')] });
    stop();
    await engine.deleteRules('rules');
    expect([commits.length, await engine.match(null, ex.ancestor)]).toEqual([2, []]);
  });

  it('answers queries with RDF/JS terms', async () => {
    const engine = family();
    await engine.load(gzipSync('<a> <parent> <b> ; <name> "A"@en-GB .'), { base: EX, graph: `${EX}g` });
    expect(
      await engine.select(
        sparql`SELECT * { ${ex.a} :ancestor ?who ; :name ?name OPTIONAL { ?who :name ?n } }`,
      ),
    ).toEqual([{ who: ex.b, name: literal('A', 'en-gb') }]);
    expect(await engine.ask('ASK { :a :ancestor :b }', { infer: false })).toBe(false);
    expect(await engine.construct('CONSTRUCT WHERE { ?a :parent ?b }')).toEqual([parent('a', 'b')]);
    expect(await engine.match(ex.a, ex.parent, null, ex.g)).toEqual([quad(ex.a, ex.parent, ex.b, ex.g)]);
    expect([await engine.match(ex.nobody), await engine.match(null, null, null, ex.nowhere)]).toEqual([
      [],
      [],
    ]);
    await expect(engine.select('ASK {}')).rejects.toThrow('Call ask()');
  });

  it('makes new blank nodes for a document, and names stored ones in a write', async () => {
    const engine = family();
    for (let count = 0; count < 2; count++) await engine.load(`_:x <${EX}p> 1 .`);
    const [first] = await engine.match();
    await engine.write({ delete: first, add: quad(blankNode('mine'), ex.p, 2) });
    expect((await engine.match()).map(({ object }) => object.value).sort()).toEqual(['1', '2']);
  });

  it('proves what holds, and says what a rule lacks otherwise', async () => {
    const engine = family();
    await engine.write({ add: [parent('a', 'b'), parent('b', 'c')] });
    expect(await engine.explain(ex.a, ex.ancestor, ex.c)).toMatchObject({
      proof: { rule: 'ancestor', premises: [{ rule: 'parent' }, { rule: 'parent' }] },
    });
    expect(await engine.explain(ex.c, ex.ancestor, ex.a)).toMatchObject({
      holds: false,
      candidates: expect.arrayContaining([expect.objectContaining({ rule: 'parent' })]),
    });
    expect((await engine.rules()).map(({ rule, deductions }) => [rule, deductions])).toEqual([
      ['parent', 2],
      ['ancestor', 1],
    ]);
  });

  it('follows a live query until it is stopped', async () => {
    const engine = family();
    const stop = new AbortController();
    const deltas = engine.live('SELECT ?who { :a :ancestor ?who }', { signal: stop.signal });
    expect((await deltas.next()).value).toEqual({ revision: 0, added: [], removed: [] });
    await engine.write({ add: quad(ex.a, ex.parent, ex.b, ex.g) });
    await engine.changeSettings({ unionDefaultGraph: false });
    expect((await deltas.next()).value).toEqual({ revision: 1, added: [{ who: ex.b }], removed: [] });
    expect((await deltas.next()).value).toEqual({ revision: 2, added: [], removed: [{ who: ex.b }] });
    stop.abort();
    await expect(deltas.next()).rejects.toMatchObject({ name: 'AbortError' });
  });

  it('calls custom builtins, also to withdraw what they gave', async () => {
    const engine = new Engine({
      prefixes,
      rules: '[(?a :name ?n) isLong(?n) reversed(?n, ?r) -> (?a :code ?r)]',
      builtins: {
        isLong: { inputs: 1, evaluate: ({ value }) => value.length > 2 },
        reversed: {
          inputs: 1,
          outputs: 1,
          evaluate: ({ value }) => [literal([...value].reverse().join(''))],
        },
      },
    });
    await engine.write({ add: ['no', 'a "b"'].map((name) => quad(ex.a, ex.name, name)) });
    expect(await engine.match(null, ex.code)).toEqual([quad(ex.a, ex.code, '"b" a')]);
    await engine.write({ delete: quad(ex.a, ex.name, 'a "b"') });
    expect(await engine.match(null, ex.code)).toEqual([]);
  });

  it('reads its clock in each transaction', async () => {
    let time = new Date('2026-01-01');
    const late = '[(?a :due ?d) now(?t) lessThan(?d, ?t) -> (?a rdf:type :Late)]';
    const engine = new Engine({ prefixes, rules: late, clock: () => time });
    await engine.write({ add: quad(ex.a, ex.due, new Date('2026-02-01')) });
    time = new Date('2026-03-01');
    expect(await engine.ask('ASK { :a a :Late }')).toBe(false);
    expect((await engine.tick()).inferred.added).toBe(1);
  });

  it('holds no violation against a transaction that time alone has brought', async () => {
    let time = new Date('2026-01-01');
    const late = "[(?a :due ?d) now(?t) lessThan(?d, ?t) -> (?a rb:violation error('late', 'Overdue'))]";
    const engine = new Engine({ prefixes, rules: late, validation: 'valid', clock: () => time });
    const due = (task, date) => engine.write({ add: quad(ex[task], ex.due, new Date(date)) });
    await due('a', '2026-02-01');
    time = new Date('2026-03-01');
    await expect(due('b', '2026-02-01')).rejects.toMatchObject({ violations: [{ terms: [`<${EX}b>`] }] });
    await due('c', '2026-04-01');
    time = new Date('2026-05-01');
    await engine.tick();
    expect((await engine.validate()).violations).toHaveLength(2);
  });

  it('refuses a transaction that adds a violation, and reports those that it has', async () => {
    const engine = new Engine({ prefixes, regime: 'owl-rl', validation: 'valid' });
    const clash = 'INSERT DATA { :Cat owl:disjointWith :Dog . :a a :Cat, :Dog }';
    await expect(engine.update(clash)).rejects.toThrow(ViolationError);
    expect(await engine.validate()).toEqual({ valid: true, clean: true, violations: [] });
    await engine.changeSettings({ validation: 'none' });
    await engine.update(clash);
    expect((await engine.validate()).valid).toBe(false);
    expect(() => new Engine({ regime: 'owl' as never })).toThrow('Use one of none, rdfs, owl-rl');
  });
});

describe('a transaction', () => {
  it('sees its own changes with their deductions, which nobody else does until it commits', async () => {
    const engine = family();
    await engine.transaction(async (transaction) => {
      transaction.add(parent('a', 'b')).add(parent('b', 'x')).delete(parent('b', 'x'));
      void transaction.update('INSERT { ?b :parent :c } WHERE { :a :ancestor ?b }');
      transaction.add(parent('c', 'd'));
      expect(names(await transaction.match(ex.a, ex.ancestor))).toEqual(['ab', 'ac', 'ad']);
      expect(await engine.match()).toEqual([]);
      transaction.delete(parent('c', 'd'));
    });
    expect(names(await engine.match(ex.a, ex.ancestor))).toEqual(['ab', 'ac']);
  });

  it.each([
    ['its work throws', () => Promise.reject(new Error('mine')), /mine/],
    [
      'a change fails, although that is caught',
      (each) => each.load(`<${EX}x> <${EX}p> 1 . <`).catch(() => 0),
      /Line 1/,
    ],
    [
      'it writes deductions',
      (each) => each.load(`<${EX}x> <${EX}p> 1 .`, { graph: 'urn:corollary:inferred' }),
      /Only the reasoner/,
    ],
    [
      'a rule runs away',
      (each) => each.putRules('up', '-> (:c :n 0). [(?c :n ?n) addOne(?n, ?m) -> (?c :n ?m)]'),
      /more than 100/,
    ],
    ['it waits for another', (_, engine) => engine.write({ add: parent('x', 'y') }), /would wait/],
  ])('changes nothing if %s', async (_, work, message) => {
    const engine = family({ maxDerived: 100 });
    const failing = engine.transaction(async (transaction) => {
      transaction.add(parent('a', 'b'));
      await transaction.changeSettings({ regime: 'rdfs' });
      await work(transaction, engine);
    });
    const next = engine.write({ add: parent('b', 'c') });
    await expect(failing).rejects.toThrow(message);
    expect(await next).toMatchObject({ revision: 1, inferred: { added: 1 } });
    expect(names(await engine.match())).toEqual(['bc', 'bc']);
  });

  it('takes no calls after its end', async () => {
    let kept;
    await family().transaction((transaction) => void (kept = transaction));
    expect(() => kept.add(parent('a', 'b'))).toThrow('has ended');
    await expect(kept.ask('ASK {}')).rejects.toThrow('has ended');
  });
});
