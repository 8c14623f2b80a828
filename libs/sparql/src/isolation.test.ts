import { describe, expect, it } from 'vitest';
import type { TextQuad } from '#rdf';
import type { AskResult, SelectResult } from './index.js';
import { Memory } from './runtime/memory.js';
import { flatten, run, select, storeOf, storeWith, update } from './testing/stores.js';

const SIZE = 20_000;
const ring = storeOf(
  Array.from({ length: SIZE }, (_, index): TextQuad => [
    `<urn:x:${index}>`,
    '<urn:x:p>',
    `<urn:x:${(index + 1) % SIZE}>`,
    '',
  ]),
);
const CUBE = '?a :p ?b . ?c :p ?d . ?e :p ?f';
/** Each takes a step for every pair of its characters. */
const SLOW_REPLACE = `REPLACE("${'a'.repeat(200_000)}", "a*b|a", "")`;

/** Aborts once the event loop has turned a few times, which it does only if the work hands it back. */
function abortedAfterTurns(turns: number) {
  const controller = new AbortController();
  const turn = () => (turns-- > 0 ? setImmediate(turn) : controller.abort(new Error('stopped')));
  turn();
  return controller.signal;
}

describe('a signal', () => {
  it.each([
    ['a join', `SELECT (COUNT(*) AS ?n) { ${CUBE} }`],
    ['a filter', `SELECT * { ${CUBE} FILTER(CONCAT(STR(?a), STR(?c), STR(?e)) = "") }`],
    ['an offset', `SELECT * { ${CUBE} } OFFSET 999999999999`],
    ['a sort', `SELECT * { ${CUBE} } ORDER BY ?e LIMIT 1`],
    ['a path', 'SELECT (COUNT(*) AS ?n) { ?a ((:p+)/(:p+))+ ?a }'],
    ['EXISTS', `SELECT * { BIND(IF(true, EXISTS { ${CUBE} FILTER(RAND() > 1) }, 0) AS ?x) }`],
    [
      'tables',
      `SELECT (COUNT(*) AS ?n) { ${Array.from({ length: 50 }, (_, n) => `VALUES ?v${n} { 0 1 }`).join(' ')} }`,
    ],
    ['unions', `SELECT (COUNT(*) AS ?n) { ${'{ {} UNION {} } '.repeat(50)} }`],
    ['a regular expression', `SELECT (${SLOW_REPLACE} AS ?x) {}`],
    ['SERVICE SILENT', 'SELECT * { SERVICE SILENT <urn:e> {} }'],
  ])('stops %s that has given no row', async (_, query) => {
    const fetch = () => new Promise<Response>(() => {});
    await expect(select(ring, query, { signal: abortedAfterTurns(3), fetch })).rejects.toThrow('stopped');
  });

  it('stops an update, and a question', async () => {
    const endless = `{ ${CUBE} FILTER(RAND() > 1) }`;
    await expect(
      update(ring, `INSERT { :a :b :c } WHERE ${endless}`, { signal: abortedAfterTurns(3) }),
    ).rejects.toThrow('stopped');
    await expect(
      (run(ring, `ASK ${endless}`, { signal: abortedAfterTurns(3) }) as AskResult).answer(),
    ).rejects.toThrow('stopped');
  });
});

it('gives the right answer when EXISTS pauses', async () => {
  const slow = (limit: string) =>
    `EXISTS { ?a :p ?b FILTER(RAND() < 2 && MD5(STR(?a)) = MD5(STR(${limit}))) }`;
  const query = `SELECT ?x { VALUES ?x { :0 :none :19999 } FILTER(IF(${slow(':none')}, false, ${slow('?x')})) }`;
  expect(await select(ring, query)).toEqual([':0', ':19999']);
});

describe('the memory limit', () => {
  const options = { memoryLimit: 1 << 20 };
  const doubling = Array.from({ length: 40 }, (_, n) => `BIND(CONCAT(?s${n}, ?s${n}) AS ?s${n + 1})`).join(
    ' ',
  );

  it.each([
    `SELECT * { ${CUBE} } ORDER BY ?a`,
    `SELECT DISTINCT * { ${CUBE} } OFFSET 999999999999`,
    `SELECT (COUNT(*) AS ?n) { ${CUBE} } GROUP BY ?a ?c ?e`,
    `SELECT (GROUP_CONCAT(?a) AS ?n) { ${CUBE} }`,
    `SELECT (COUNT(DISTINCT UUID()) AS ?n) { ${CUBE} }`,
    `SELECT * { :0 :p ?x OPTIONAL { SELECT * { ${CUBE} } } }`,
    `SELECT * { BIND("a" AS ?s0) ${doubling} }`,
  ])('refuses a query that holds too much (%#)', async (query) => {
    await expect(select(ring, query, options)).rejects.toMatchObject({
      kind: 'refused',
      code: 'query-memory',
    });
  });

  it('is shared by the queries of a process, and spares the small ones', () => {
    const pool = { free: 10 << 20 };
    const [first, second, small] = [0, 1, 2].map(() => new Memory(8 << 20, pool));
    first.take(7 << 20);
    expect(() => second.take(4 << 20)).toThrow('memory');
    small.take(1000);
    for (const memory of [first, second, small]) memory.close();
    first.give(1000);
    expect(pool.free).toBe(10 << 20);
  });

  it('does not count what streams', async () => {
    const query = 'SELECT (CONCAT(STR(?a), STR(?b)) AS ?x) { ?a :p ?b FILTER EXISTS { ?a :p? ?b } }';
    expect(new Set(await select(ring, query, { memoryLimit: 10_000 })).size).toBe(SIZE);
  });
});

describe('while commits go on', () => {
  it('reads one version, and keeps the meaning of the terms that it has looked up', async () => {
    const store = await storeWith(Array.from({ length: 2500 }, (_, n) => `:${n} :p ${n} .`).join(' '));
    const snapshot = store.snapshot();
    await update(store, 'INSERT DATA { :later :q :later }');
    const { rows } = run(
      snapshot,
      'SELECT ?s ?l ?n { VALUES (?l ?n) { (:later :never) } ?s :p ?o }',
    ) as SelectResult;
    const seen = [];
    for await (const batch of rows) {
      seen.push(...batch);
      await update(store, 'CLEAR ALL');
      await update(store, `INSERT DATA { :never :p :other${seen.length}, :more${seen.length} }`);
    }
    expect(new Set(seen.map(([subject]) => subject)).size).toBe(2500);
    expect(new Set(seen.map((row) => row.slice(1).join(' ')))).toEqual(
      new Set(['<urn:x:later> <urn:x:never>']),
    );
  });

  it('lets go of its terms, however it ends', async () => {
    const store = await storeWith(Array.from({ length: 40 }, (_, n) => `:a :p ${n} .`).join(' '));
    const rowsOf = (options = {}) =>
      (run(store, 'SELECT DISTINCT * { :a :p ?x, ?y }', options) as SelectResult).rows;
    rowsOf();
    await flatten(rowsOf());
    await expect(flatten(rowsOf({ memoryLimit: 2000 }))).rejects.toThrow('memory');
    for await (const batch of rowsOf()) if (batch.length > 0) break;
    await update(store, 'CLEAR ALL');
    expect(store.dictionary.size).toBe(storeOf([]).dictionary.size);
  });
});
