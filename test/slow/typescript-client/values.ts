import { quad, sparql } from '#client';
import { QueryEngine } from '@comunica/query-sparql';
import { SELECT } from '@tpluscode/sparql-builder';
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { hostileText, people, Person } from '../../../libs/client/src/testing/arbitraries.js';
import { EX, PREFIXES } from '../../support/dataset.js';
import { ex, fact, it } from './fixtures.js';

describe('values', () => {
  it('carries any string through a parameter, a change and the feed, unchanged', async ({ shop }) => {
    const texts = [...new Set(fc.sample(hostileText, { seed: 10, numRuns: 500 }))].sort();
    await shop.update(sparql`INSERT DATA { ${texts.map((text) => sparql`${ex.a} ${ex.p} ${text} .`)} }`);
    const { value: commit } = await shop.changes({ follow: false }).next();
    const rows = await shop.select('SELECT ?o { VALUES ?o { ?texts } ?s ?p ?o }', { parameters: { texts } });
    for (const terms of [
      rows.map(({ o }) => o),
      ...[commit.asserted.added, await shop.fetch()].map((quads) => quads.map(({ object }) => object)),
    ])
      expect(terms.map(({ value }) => value).sort()).toEqual(texts);
    expect((await shop.write({ delete: texts.map(fact) })).asserted.removed).toBe(texts.length);
  });

  it.for([undefined, ex.g])(
    'saves any objects over the last, and gets them back (%s)',
    async (graph, { shop }) => {
      const repository = shop.objects(Person, { graph });
      let previous = [];
      for (const all of fc.sample(people, { seed: 10, numRuns: 12 })) {
        await repository.save(all);
        for (const { id } of previous.slice(all.length)) await repository.delete(id);
        expect(await repository.all()).toStrictEqual(all);
        expect(await repository.get(all[0].id)).toStrictEqual(all[0]);
        expect(await shop.graph(graph).isIsomorphicWith(Person.toQuads(all))).toBe(true);
        previous = all;
      }
      expect([await repository.has(previous[0].id), await repository.has(ex.nobody)]).toEqual([true, false]);
      expect(await repository.get(ex.nobody)).toBeUndefined();
    },
  );

  it('keeps unmapped triples and shared blank nodes when it saves', async ({ shop }) => {
    const home = { street: 'Main' };
    const [ada, bob] = ['ada', 'bob'].map((name) => ({
      id: EX + name,
      name,
      nicknames: [],
      friends: [],
      addresses: [home],
    }));
    const repository = shop.objects(Person);
    await repository.save([ada, bob]);
    await shop.write({ add: quad(ex.ada, ex.unmapped, 1) });
    await Promise.all(['Ada', 'A.'].map((name) => repository.save({ ...ada, name, addresses: [] })));
    expect(await repository.get(ex.bob)).toEqual(bob);
    expect(await shop.graph().find(ex.ada, ex.name)).toHaveLength(1);
    await repository.delete(ex.ada);
    await repository.delete(ex.bob);
    expect(await shop.fetch()).toEqual([quad(ex.ada, ex.unmapped, 1)]);
  });
});

describe('other libraries', () => {
  it('Comunica queries a graph as a source, through blank nodes', async ({ shop }) => {
    await shop.load(`${PREFIXES} :a :p [ :q 1 ], [ :q 2 ] .`, { graph: ex.g });
    const query = `${PREFIXES} SELECT ?n { :a :p ?b . ?b :q ?n } ORDER BY ?n`;
    const rows = await (
      await new QueryEngine().queryBindings(query, { sources: [shop.graph(ex.g)] })
    ).toArray();
    expect(rows.map((row) => row.get('n').value)).toEqual(['1', '2']);
  });

  it('a value stays one term inside a built query', async ({ shop }) => {
    const texts = [...new Set(fc.sample(hostileText, { seed: 11, numRuns: 100 }))];
    await shop.write({ add: texts.map(fact) });
    const query = SELECT`?o`.WHERE`VALUES ?o { ${sparql`${texts}`} } ?s ${ex.p} ?o`;
    expect((await shop.select(query)).map(({ o }) => o.value).sort()).toEqual(texts.sort());
  });
});
