import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, call, expand, PREFIXES } from '../support/dataset.js';
import { it } from '../support/fixtures.js';
import { waitFor } from '../support/wait.js';

const patch = (dataset, text, { query = '', ...options } = {}) =>
  dataset.call(`/patch${query}`, {
    method: 'POST',
    type: 'application/rdf-patch',
    body: expand(text),
    ...options,
  });

describe('a write', () => {
  it('is answered after its commit, with a receipt', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    const added = await patch(dataset, 'TX .\nA :a :parent :b .\nA :b :parent :c .\nTC .');
    expect(added).toMatchObject({ status: 200, revision: 2 });
    expect(added.json).toEqual({
      revision: 2,
      asserted: { added: 2, removed: 0 },
      inferred: { added: 3, removed: 0 },
    });
    expect(await dataset.delete(':b :parent :c .')).toEqual({
      revision: 3,
      asserted: { added: 0, removed: 1 },
      inferred: { added: 0, removed: 2 },
    });
    expect(await dataset.delete(':a :ancestor :b .')).toMatchObject({
      revision: 4,
      asserted: { removed: 0 },
      inferred: { removed: 0 },
    });
  });

  it('leaves a deleted triple true while it still follows', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b ; :ancestor :b .');
    expect(await dataset.delete(':a :ancestor :b .')).toMatchObject({
      asserted: { removed: 1 },
      inferred: { added: 1 },
    });
    expect(await dataset.ask(':a :ancestor :b')).toBe(true);
    expect(await dataset.ask(':a :ancestor :b', { infer: false })).toBe(false);
  });

  it('applies all or nothing', async ({ dataset }) => {
    const malformed = await patch(dataset, 'A :a :p :b .\n\nA :a :p "open .');
    expect(malformed).toMatchObject({
      status: 400,
      type: 'application/problem+json',
      json: { status: 400, line: 3, column: expect.any(Number) },
    });
    const forbidden = await patch(dataset, 'A :a :p :b .\nA :a :p :b <urn:corollary:inferred> .');
    expect(forbidden).toMatchObject({ status: 422, json: { code: 'read-only-graph', line: 2 } });
    const inAdd = await dataset.call('/patch', {
      method: 'POST',
      body: { delete: '', add: `${PREFIXES}\n:a :p :b .\n:a :p` },
    });
    expect(inAdd.json).toMatchObject({ status: 400, line: 3, detail: expect.stringContaining('"add"') });
    expect((await patch(dataset, 'TX .\nA :a :p :b .\nTA .')).json.asserted.added).toBe(0);
    expect(await dataset.count()).toBe(0);
  });

  it('names stored blank nodes in a patch or a delete, and makes new ones in an add', async ({ dataset }) => {
    await dataset.add('_:x :p 1 .');
    await dataset.add('_:x :p 2 .');
    const [first, second] = await Promise.all(
      [1, 2].map(async (value) => (await dataset.rows(`SELECT ?s { ?s :p ${value} }`))[0]),
    );
    expect(first).not.toBe(second);

    await dataset.add(`<_:${first}> :p 3 .`);
    await patch(dataset, `A _:${first} :p 4 .`);
    await dataset.delete(`_:${first} :p 1 .`);
    expect(await dataset.rows(`SELECT ?o { <_:${first}> :p ?o }`)).toEqual(['3', '4']);
  });

  it('takes JSON-LD on either side of a JSON change, and deletes first', async ({ dataset }) => {
    const node = { '@id': 'http://example.org/a', 'http://example.org/p': 'x' };
    await dataset.send('POST', '/patch', { add: node, delete: JSON.stringify(node) });
    expect(await dataset.ask(':a :p "x"')).toBe(true);
    await dataset.send('POST', '/patch', { delete: [node] });
    expect(await dataset.count()).toBe(0);
  });

  it("works with curl's default type, and gets advice for a wrong one", async ({ dataset }) => {
    const type = 'application/x-www-form-urlencoded';
    await patch(dataset, 'A :a :p "1+1 %ff" .', { type });
    await dataset.send('POST', '/patch', JSON.stringify({ add: `${PREFIXES} :b :p 2 .` }), { type });
    expect(await dataset.rows('SELECT ?o { ?s :p ?o }')).toEqual(['1+1 %ff', '2']);
    expect(await patch(dataset, '', { type: 'text/turtle' })).toMatchObject({
      status: 415,
      json: { detail: expect.stringContaining('/data') },
    });
    expect((await dataset.call('/patch')).status).toBe(405);
  });

  it('is applied once under an idempotency key', async ({ dataset }) => {
    const send = (body) =>
      dataset.call('/patch', { method: 'POST', body, headers: { 'Idempotency-Key': 'clé 1' } });
    const repeats = await Promise.all([1, 2, 3].map(() => send({ add: `${PREFIXES} [] :p 1 .` })));
    await dataset.add(':other :q 1 .');
    repeats.push(await send({ add: `${PREFIXES} [] :p 1 .` }));
    expect(repeats.map(({ json }) => json)).toEqual(
      Array(4).fill({ revision: 1, asserted: { added: 1, removed: 0 }, inferred: { added: 0, removed: 0 } }),
    );
    expect(await send({ add: `${PREFIXES} [] :p 2 .` })).toMatchObject({
      status: 422,
      json: { code: 'idempotency-key-reused' },
    });
    expect(await dataset.count('?s :p ?o')).toBe(1);
  });

  it('tells a repeat from another body also past the payload limit, and repeats a rejection', async ({
    dataset,
  }) => {
    const large = (value) =>
      patch(dataset, `A :a :p "${value.repeat(1_500_000)}" .`, { headers: { 'Idempotency-Key': 'large' } });
    expect([(await large('x')).revision, (await large('x')).revision, (await large('y')).status]).toEqual([
      1, 1, 422,
    ]);
    const bad = () => patch(dataset, 'A', { headers: { 'Idempotency-Key': 'bad' } });
    expect((await bad()).json).toEqual((await bad()).json);
    expect((await dataset.add('')).revision).toBe(3);
  });

  it('can require that nothing has changed since a revision', async ({ dataset }) => {
    const ifAt = (revision, value) =>
      patch(dataset, `A :a :p ${value} .`, { headers: { 'Corollary-If-Revision': String(revision) } });
    expect((await ifAt(0, 1)).status).toBe(200);
    await dataset.add(':a :p 1 .');
    const racers = await Promise.all([ifAt(1, 2), ifAt(1, 3)]);
    expect(racers.map(({ status }) => status).sort()).toEqual([200, 412]);
    expect((await ifAt(99, 4)).status).toBe(412);
    expect(await dataset.count()).toBe(2);
  });

  it('can be answered before its outcome', async ({ dataset }) => {
    const outcomeOf = async (text) => {
      const accepted = await patch(dataset, text, { headers: { Prefer: 'respond-async' } });
      expect(accepted.status).toBe(202);
      return waitFor(async () => {
        const response = await call(accepted.headers.get('location'));
        return response.status !== 202 && response;
      });
    };
    expect(await outcomeOf('A :a :p :b .')).toMatchObject({
      status: 200,
      json: { revision: 1, asserted: { added: 1 } },
    });
    expect(await outcomeOf('A :a :p')).toMatchObject({ status: 400, json: { line: 1 } });
    expect((await dataset.call('/writes/3')).status).toBe(404);
  });

  it('can be tried as a dry run, which keeps nothing', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b .');
    const before = await dataset.dump();

    expect(
      (await patch(dataset, 'D :a :parent :b .\nA :a :parent :c .', { query: '?dryRun=true' })).json,
    ).toMatchObject({
      revision: 2,
      asserted: { added: [expand(':a :parent :c .')], removed: [expand(':a :parent :b .')] },
      inferred: { added: [expand(':a :ancestor :c .')], removed: [expand(':a :ancestor :b .')] },
    });
    expect((await dataset.send('DELETE', '/rules/main?dryRun=true')).json.inferred.removed).toHaveLength(1);
    expect((await dataset.update('CLEAR ALL', '/update?dryRun=true')).json.asserted.removed).toHaveLength(1);
    expect(await patch(dataset, 'A', { query: '?dryRun=true' })).toMatchObject({
      status: 400,
      json: { line: 1 },
    });
    const large = await patch(dataset, `A :a :p "${'x'.repeat(1_500_000)}" .`, { query: '?dryRun=true' });
    expect(large.json.asserted.added[0].length).toBeGreaterThan(1_500_000);

    expect(await dataset.dump()).toEqual(before);
    expect(await dataset.add(':b :parent :c .')).toMatchObject({ revision: 3, inferred: { added: 2 } });
  });
});

describe('rule files', () => {
  it('are put, read, listed, replaced and removed on a loaded dataset', async ({ dataset }) => {
    await dataset.add(':a :parent :b . :b :parent :c .');
    expect(await dataset.call('/rules/family', { method: 'PUT', body: ANCESTOR_RULES })).toMatchObject({
      status: 201,
      json: { inferred: { added: 3 } },
    });
    expect((await dataset.call('/rules/family')).text).toBe(ANCESTOR_RULES);
    expect(await dataset.call('/rules')).toMatchObject({
      revision: 2,
      json: {
        files: [
          {
            name: 'family',
            rules: [
              { name: 'parent', firings: 2, deductions: 2 },
              { name: 'ancestor', firings: 1, deductions: 1 },
            ],
          },
        ],
      },
    });

    const shorter = ANCESTOR_RULES.split('\n').slice(0, 2).join('\n');
    expect(await dataset.call('/rules/family', { method: 'PUT', body: shorter })).toMatchObject({
      status: 200,
      json: { inferred: { added: 0, removed: 1 } },
    });
    expect((await dataset.send('DELETE', '/rules/family')).json.inferred.removed).toBe(2);
    for (const method of ['GET', 'DELETE'])
      expect((await dataset.call('/rules/family', { method })).status).toBe(404);
  });

  it('stay in force when their replacement is refused', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    const refused = await dataset.call('/rules/main', {
      method: 'PUT',
      body: `${ANCESTOR_RULES}\n[broken: (?a :p) -> (?a :q ?a)]`,
    });
    expect(refused.json).toMatchObject({ status: 400, line: 4, column: expect.any(Number) });
    expect((await dataset.add(':a :parent :b .')).inferred.added).toBe(1);
    expect((await dataset.call('/rules/main')).text).toBe(ANCESTOR_RULES);
  });

  it('may have any plain name', async ({ dataset }) => {
    for (const name of ['constructor', 'règles.rules'])
      expect((await dataset.call(`/rules/${name}`, { method: 'PUT', body: '' })).status).toBe(201);
    expect((await dataset.call('/rules')).json.files.map(({ name }) => name)).toEqual([
      'constructor',
      'règles.rules',
    ]);
    expect((await dataset.call('/rules/__proto__', { method: 'PUT', body: '' })).status).toBe(400);
  });
});

describe('functions', () => {
  it('are stored with the dataset, expanded when defined, and work in queries and updates', async ({
    dataset,
  }) => {
    const define = (name, expression) =>
      dataset.call(`/functions?iri=http://example.org/${name}`, {
        method: 'PUT',
        body: { parameters: ['x'], expression },
      });
    expect((await define('square', '?x * ?x')).status).toBe(201);
    await define('fourth', '<http://example.org/square>(<http://example.org/square>(?x))');
    await dataset.send('DELETE', '/functions?iri=http://example.org/square');

    await dataset.update('INSERT { :a :p ?n } WHERE { BIND(:fourth(2) AS ?n) }');
    expect(await dataset.rows('SELECT ?n (:fourth(3) AS ?m) { :a :p ?n }')).toEqual(['16 81']);
    expect((await dataset.call('/functions?iri=http://example.org/fourth')).json).toMatchObject({
      parameters: ['x'],
    });
    expect((await dataset.call('/functions?iri=http://example.org/square')).status).toBe(404);
    expect((await define('broken', '?x *')).status).toBe(400);
  });
});
