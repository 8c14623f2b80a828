import { describe, expect } from 'vitest';
import { call, EX, PREFIXES, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { putDocument, register, vocabulary } from '../support/records.js';

const remove = (prefix) => call(`${mesh.url}/$/ontologies/${prefix}`, { method: 'DELETE' });

describe('registered prefixes', () => {
  it('work undeclared at once, and a declared one wins', async ({ dataset }) => {
    const { prefix: v, namespace } = vocabulary();
    await expect(dataset.ask(`?s ${v}:p ?o`)).rejects.toThrow('is not declared');
    await register(mesh.url, { prefix: v, namespace });
    await dataset.update(`INSERT DATA { :a ${v}:p :b }`);
    await dataset.putRules(`[(?a ${v}:p ?b) -> (?b ${v}:q ?a)]`);
    await dataset.send('PUT', '/functions?iri=urn:f', { parameters: [], expression: `${v}:p` });
    expect(await dataset.ask(`:b ${v}:q :a FILTER(<urn:f>() = <${namespace}p>)`)).toBe(true);
    expect((await dataset.query(`PREFIX ${v}: <urn:other:> ASK { ?s ${v}:p ?o }`)).boolean).toBe(false);
    expect((await dataset.call(`/explain?s=${EX}b&p=${v}:q&o=${EX}a`)).status).toBe(200);

    await register(mesh.url, { prefix: v, namespace: `${namespace}new/`, overwrite: true });
    expect(await dataset.ask(`:b ${v}:q :a`)).toBe(false);
    const copy = await TestDataset.create(mesh.url);
    await copy.send('PUT', '/backup', (await dataset.call('/backup')).text);
    expect(await copy.ask(`:b <${namespace}q> :a`)).toBe(true);
    await copy.destroy();
    await remove(v);
    await expect(dataset.update(`INSERT DATA { :a ${v}:p :b }`)).rejects.toThrow('is not declared');
  });

  it('shape Turtle and JSON-LD, unless JsonLdContext says otherwise', async ({ dataset }) => {
    const { prefix: v, namespace } = vocabulary();
    await register(mesh.url, { prefix: v, namespace, jsonldContext: { [`${v}Name`]: `${v}:name` } });
    await dataset.add(`:a <${namespace}name> "Ann" .`);
    const url = `${namespace}context`;
    await putDocument(mesh.url, url, { '@context': { called: `${namespace}name` } });
    for (const path of [
      '/data?default',
      `/sparql?query=${encodeURIComponent('CONSTRUCT WHERE {?s ?p ?o}')}`,
    ]) {
      expect((await dataset.call(`${path}&format=turtle`)).text).toContain(`${v}:name "Ann"`);
      const read = (headers) => dataset.call(`${path}&format=json-ld`, { headers });
      expect((await read({})).json[`${v}Name`]).toBe('Ann');
      expect((await read({ jsonldcontext: url })).json).toEqual({
        '@context': url,
        '@id': `${EX}a`,
        called: 'Ann',
      });
      expect((await read({ jsonldcontext: '{oops' })).status).toBe(400);
    }
    await remove(v);
  });
});

describe('local documents', () => {
  it('stand in for the network in JSON-LD, LOAD and registrations', async ({ dataset }) => {
    const { prefix, namespace } = vocabulary();
    const at = (name) => `${mesh.url}/$/documents?url=${namespace}${name}`;
    const load = () =>
      dataset.call('/data', {
        method: 'POST',
        type: 'application/ld+json',
        body: { '@context': `${namespace}context`, '@id': `${EX}a`, p: 1 },
      });
    expect((await load()).status).toBe(403);
    for (const [status, name] of [
      [201, 'p'],
      [200, 'q'],
    ]) {
      expect(
        (await putDocument(mesh.url, `${namespace}context`, { '@context': { p: EX + name } })).status,
      ).toBe(status);
      await load();
      expect(await dataset.ask(`:a :${name} 1`)).toBe(true);
    }
    expect((await putDocument(mesh.url, `${namespace}owl`, '<a> <b> .')).json).toMatchObject({
      status: 400,
      line: 1,
    });
    await putDocument(mesh.url, `${namespace}owl`, '<a> <b> <c> .');
    await dataset.update(`LOAD <${namespace}owl>`);
    expect(await dataset.ask(`<${namespace}a> ?p ?o`)).toBe(true);
    expect((await register(mesh.url, { prefix, namespace, owl: `${namespace}owl` })).json.triples).toBe(1);
    expect(await call(at('owl'))).toMatchObject({ type: 'application/trig', text: '<a> <b> <c> .' });
    expect((await call(at('context'), { method: 'DELETE' })).status).toBe(204);
    expect([(await call(at('context'))).status, (await load()).status]).toEqual([404, 403]);
    await remove(prefix);
  });
});

describe('the setting "ontologies"', () => {
  const owl = (turtle) => `${PREFIXES} ${turtle} :Cat rdfs:subClassOf :Pet, [ owl:onProperty :tail ] .`;

  it('brings an ontology in, follows overwrites by their difference, and keeps it from removal', async () => {
    const ontology = vocabulary();
    const ontologies = [ontology.prefix];
    await expect(TestDataset.create(mesh.url, { ontologies })).rejects.toThrow('422');
    await register(mesh.url, { ...ontology, owl: owl('') });
    const dataset = await TestDataset.create(mesh.url, {
      regime: 'rdfs',
      unionDefaultGraph: false,
      ontologies,
    });
    const { revision } = await dataset.add(':tom a :Cat .');
    expect(await dataset.ask(':tom a :Pet')).toBe(true);

    await register(mesh.url, {
      ...ontology,
      owl: owl(':Pet rdfs:subClassOf [ owl:onProperty :owner ] .'),
      overwrite: true,
    });
    expect(await dataset.ask(':tom a [ owl:onProperty :owner ]')).toBe(true);
    const { changes } = (await dataset.call(`/changes?since=${revision}`)).json;
    expect(changes.map(({ asserted }) => [asserted.added.length, asserted.removed.length])).toEqual([[2, 0]]);

    expect((await remove(ontology.prefix)).json).toMatchObject({
      status: 409,
      detail: expect.stringContaining(dataset.name),
    });
    expect((await register(mesh.url, { ...ontology, prefix: 'renamed', overwrite: true })).json.code).toBe(
      'ontology-in-use',
    );
    await dataset.send('PATCH', '/settings', { ontologies: [] });
    expect(await dataset.rows('SELECT * { ?s a ?o FILTER(?s = :tom) }')).toEqual([':tom :Cat']);
    expect((await remove(ontology.prefix)).status).toBe(204);
    await dataset.destroy();
  });

  it('keeps its graphs from other writes, and lets go after a refusal or a deletion', async () => {
    const ontology = vocabulary();
    await register(mesh.url, { ...ontology, owl: owl('') });
    const dataset = await TestDataset.create(mesh.url);
    await dataset.send('PATCH', '/settings', { ontologies: [ontology.prefix] });
    const before = await dataset.dump();
    await dataset.update('DROP ALL');
    await dataset.send('PUT', '/data', before.join('\n'), { type: 'application/n-quads' });
    expect(await dataset.dump()).toEqual(before);
    await expect(dataset.update('DELETE WHERE { GRAPH ?g { ?s owl:onProperty ?o } }')).rejects.toThrow(
      'read-only-graph',
    );

    const other = vocabulary();
    await register(mesh.url, other);
    await expect(
      dataset.send('PATCH', '/settings', { ontologies: [other.prefix, 'missing'] }),
    ).rejects.toThrow('unknown-ontology');
    expect([(await remove(other.prefix)).status, (await remove(ontology.prefix)).status]).toEqual([204, 409]);
    await dataset.destroy();
    expect((await remove(ontology.prefix)).status).toBe(204);
  });
});

describe('hierarchies', () => {
  it('are right with several parents, cycles, equivalents and anonymous classes, under any regime', async ({
    dataset,
  }) => {
    await dataset.add(`:Animal rdfs:subClassOf owl:Thing . :Lone a owl:Class .
      :Cat rdfs:subClassOf :Mammal, :Animal, [ rdfs:subClassOf :Pet ], [ owl:onProperty :purrs ] ; owl:equivalentClass :Felis .
      :Mammal rdfs:subClassOf :Animal . :Pet rdfs:subClassOf :Companion . :Companion rdfs:subClassOf :Pet .
      :Kitten owl:equivalentClass [ owl:intersectionOf ( :Cat [ owl:onProperty :age ] ) ] .
      :eats rdfs:domain :Animal . :hunts rdfs:subPropertyOf :eats ; rdfs:domain [ owl:unionOf ( :Cat :Lone ) ] .
      :flies rdfs:domain :Animal, :Bird .`);
    const get = async (path) => JSON.parse((await dataset.call(`/schema/${path}`)).text.replaceAll(EX, ''));
    for (const regime of ['none', 'owl-rl']) {
      await dataset.send('PATCH', '/settings', { regime });
      expect(await get('classes')).toEqual({ roots: ['Animal', 'Companion', 'Lone', 'Pet'] });
      expect(await get(`classes?iri=${EX}Cat`)).toEqual({
        parents: ['Companion', 'Mammal', 'Pet'],
        children: ['Kitten'],
        ancestors: ['Animal', 'Companion', 'Mammal', 'Pet'],
        descendants: ['Kitten'],
        equivalents: ['Felis'],
        roots: ['Animal', 'Companion', 'Pet'],
        declaredProperties: ['eats', 'hunts', 'purrs'],
      });
      expect((await get(`classes?iri=${EX}Cat&direct=true`)).declaredProperties).toEqual(['hunts', 'purrs']);
      expect((await get('classes?iri=owl:Thing')).children).toHaveLength(4);
      expect(await get(`properties?iri=${EX}hunts`)).toMatchObject({ parents: ['eats'], roots: ['eats'] });
      expect((await get(`classes?iri=${EX}Nope`)).code).toBe('unknown-class');
    }
  });
});
