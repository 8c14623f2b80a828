import fc from 'fast-check';
import { CorollaryError, OWL, RDF, RDFS, resolveContext, XSD, type Json } from '#rdf';
import { describe, expect, it } from 'vitest';
import { founding, registering, removing } from './decisions.js';
import type { Ontology, RegistryChange } from './model.js';
import { readOwl } from './owl.js';
import { parseRegistration } from './registration.js';

const REMOTE: Record<string, Json> = {
  'http://c.test/social': { '@vocab': '_:', so: 'http://so.test/', name: 'so:name', id: '@id' },
  'http://c.test/locked': { '@protected': true, holder: 'http://lock.test/holder' },
};
const fetch = async (url: string) =>
  url in REMOTE ? Response.json({ '@context': REMOTE[url] }) : new Response(null, { status: 404 });
const sources = { fetch, limits: { maxBytes: 1 << 20 } };

const owlOf = (prefix: string, body: string) =>
  `@prefix : <http://${prefix}.test/> . @prefix owl: <${OWL}> . @prefix rdf: <${RDF}> . @prefix rdfs: <${RDFS}> . @prefix xsd: <${XSD}> . ${body}`;

/** A registry's state, folded from its changes. */
class State {
  ontologies: Ontology[] = [];
  context!: Json & Record<string, Json>;
  version = '';

  constructor() {
    this.apply(founding());
  }

  apply({ removed, registered, context }: RegistryChange) {
    this.ontologies = [...this.ontologies.filter(({ prefix }) => !removed.includes(prefix)), ...registered];
    this.context = JSON.parse(context.document)['@context'];
    this.version = context.id;
  }

  async register(prefix: string, fields: Record<string, Json> = {}) {
    const registration = parseRegistration({ prefix, namespace: `http://${prefix}.test/`, ...fields });
    this.apply(
      await registering(registration, await readOwl(registration, sources), this.ontologies, sources),
    );
    return this;
  }

  async terms() {
    return (await resolveContext(this.context, { fetch })).terms;
  }
}

const CORE = { rdf: RDF, rdfs: RDFS, owl: OWL, xsd: XSD };

describe('the merged context', () => {
  it('begins with the core prefixes, under a version that never changes', () => {
    expect(new State()).toMatchObject({ context: CORE, version: '01793b46628e666657842ef26db278b2' });
  });

  it('has terms generated from OWL', async () => {
    const owl = owlOf(
      'a',
      `:Ship a owl:Class . :captain a owl:ObjectProperty . :port a rdf:Property ; rdfs:range :Ship .
       :built a owl:DatatypeProperty ; rdfs:range xsd:date . :name a owl:DatatypeProperty ; rdfs:range xsd:string .
       :note a rdf:Property ; rdfs:range rdfs:Literal . :titanic a :Ship . <http://other.test/C> a owl:Class .`,
    );
    expect((await new State().register('a', { owl })).context).toEqual({
      ...CORE,
      a: 'http://a.test/',
      Ship: 'http://a.test/Ship',
      captain: { '@id': 'http://a.test/captain', '@type': '@id' },
      port: { '@id': 'http://a.test/port', '@type': '@id' },
      built: { '@id': 'http://a.test/built', '@type': `${XSD}date` },
      name: 'http://a.test/name',
      note: 'http://a.test/note',
    });
  });

  it('leaves a generated term prefixed where its name is taken', async () => {
    const state = new State();
    for (const prefix of ['a', 'b'])
      await state.register(prefix, {
        owl: owlOf(prefix, ':knows a owl:ObjectProperty . :owl a owl:Class .'),
      });
    expect(state.context).toEqual({
      ...CORE,
      a: 'http://a.test/',
      knows: { '@id': 'http://a.test/knows', '@type': '@id' },
      b: 'http://b.test/',
      'b:knows': { '@id': 'http://b.test/knows', '@type': '@id' },
    });
  });

  it('registers a prefix that a generated term holds, and leaves the term alone', async () => {
    const state = await new State().register('a', { owl: owlOf('a', ':geo a rdf:Property .') });
    await state.register('geo');
    expect(state.context.geo).toBe('http://a.test/geo');
    expect(state.ontologies.at(-1)?.prefix).toBe('geo');
  });

  it('keeps a cited context as its URL, with its defaults switched off', async () => {
    const state = await new State().register('so', {
      jsonldContext: ['http://c.test/social', { nick: 'so:nick' }],
    });
    expect(state.context).toEqual([
      'http://c.test/social',
      { '@vocab': null, ...CORE, nick: 'http://so.test/nick' },
    ]);
  });

  it("keeps one ontology's defaults away from the others, and outlives a prefix that it borrowed", async () => {
    const state = await new State().register('a');
    const jsonldContext = {
      '@context': { '@vocab': 'http://b.test/', '@language': 'en', title: {}, 'a:link': { '@type': '@id' } },
    };
    await state.register('b', { jsonldContext });
    state.apply(removing('a', state.ontologies));
    expect(state.context).toEqual({
      ...CORE,
      a: 'http://a.test/',
      b: 'http://b.test/',
      title: { '@id': 'http://b.test/title', '@language': 'en' },
      'a:link': { '@id': 'http://a.test/link', '@type': '@id' },
    });
  });

  it('makes a prefix of a namespace that ends in no delimiter', async () => {
    const state = await new State().register('GO', { namespace: 'http://obo.test/GO_' });
    expect(state.context.GO).toEqual({ '@id': 'http://obo.test/GO_', '@prefix': true });
  });

  it('never changes the meaning of a name, whatever is registered', async () => {
    const name = fc.constantFrom('a', 'b', 'name', 'holder', 'so', 'urn', 'a:name', 'constructor');
    const id = fc.constantFrom(
      'http://a.test/name',
      'a:name',
      'http://so.test/',
      'http://so.test/name',
      'urn:x:y',
      'b:',
    );
    const definition = fc.oneof(
      id,
      fc.record(
        { '@id': id, '@type': fc.constant('@id'), '@protected': fc.boolean() },
        { requiredKeys: ['@id'] },
      ),
    );
    const part = fc.oneof(
      fc.dictionary(name, definition, { maxKeys: 2 }),
      fc.constantFrom(...Object.keys(REMOTE)),
    );
    const registration = fc.tuple(
      fc.constantFrom('a', 'b', 'c', 'so', 'name', 'urn'),
      fc.option(fc.array(part, { maxLength: 2 })),
    );
    let accepted = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(registration, { maxLength: 6 }), async (registrations) => {
        const state = new State();
        for (const [prefix, jsonldContext] of registrations) {
          const before = await state.terms();
          const owl = owlOf(prefix, ':name a owl:ObjectProperty . :b a owl:Class .');
          await state.register(prefix, { owl, jsonldContext }).then(
            () => accepted++,
            (error) => expect(error).toBeInstanceOf(CorollaryError),
          );
          const after = await state.terms();
          const idOf = (found: Json | undefined) =>
            typeof found === 'string' ? [found, undefined] : [Object(found)['@id'], Object(found)['@type']];
          for (const [term, meaning] of before) expect(idOf(after.get(term))).toEqual(idOf(meaning));
        }
        // Each ontology stands alone, so the context stays valid as they go.
        for (const { prefix } of state.ontologies.slice(4)) {
          state.apply(removing(prefix, state.ontologies));
          await state.terms();
        }
        expect(state.context).toEqual(CORE);
      }),
      { seed: 1, numRuns: 500 },
    );
    expect(accepted).toBeGreaterThan(300);
  });
});

describe('a registration', () => {
  async function seeded() {
    const state = await new State().register('a', { jsonldContext: { size: 'a:size' } });
    await state.register('g', { owl: owlOf('g', ':colour a rdf:Property .') });
    return state.register('lock', { jsonldContext: 'http://c.test/locked' });
  }

  it.each<[string, Record<string, Json>, string, RegExp]>([
    ['a', { namespace: 'http://new.test/' }, 'prefix-taken', /"a" is already registered/],
    ['b', { namespace: 'http://a.test/' }, 'namespace-taken', /"a" is already registered/],
    ['rdf', { overwrite: true }, 'core-vocabulary', /"rdf"/],
    ['b', { jsonldContext: { size: 'b:size' } }, 'context-conflict', /"b" defines "size" .* "a" has it/],
    ['b', { jsonldContext: { size: { '@id': 'a:size', '@type': '@id' } } }, 'context-conflict', /"size"/],
    [
      'b',
      { jsonldContext: { holder: 'b:holder' } },
      'context-conflict',
      /"b" defines "holder" .* "lock" protects it/,
    ],
    [
      'b',
      { jsonldContext: { colour: 'b:colour' } },
      'context-conflict',
      /"colour" .* generated from its OWL/,
    ],
    [
      'b',
      { jsonldContext: { g: 'http://elsewhere.test/' } },
      'context-conflict',
      /"b" defines "g" .* "g" has it/,
    ],
    ['size', {}, 'context-conflict', /"size" defines "size" .* "a" has it/],
    ['b', { jsonldContext: { size: 1 } }, 'bad-jsonld', /invalid term definition/],
    ['b', { jsonldContext: 'http://c.test/missing' }, 'context-not-loaded', /status 404/],
    ['b', { jsonldContext: [null] }, 'invalid-field', /jsonldContext/],
    ['b', { owl: '\n<a> <b>' }, 'bad-syntax', /^Line 2/],
    ['b', { owl: 'http://c.test/missing' }, 'ontology-not-loaded', /status 404/],
    ['b', { namespace: 'not an IRI' }, 'invalid-field', /namespace/],
    ['b', { url: 'http://differs.test/' }, 'invalid-field', /one "namespace"/],
    ['b', { overwite: true }, 'invalid-field', /overwite/],
    ['1b', {}, 'invalid-field', /prefix/],
  ])('of %s with %j is refused as %s', async (prefix, fields, code, message) => {
    await expect((await seeded()).register(prefix, fields)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  it('may repeat a definition in another spelling, even a protected one', async () => {
    const jsonldContext = { size: { '@id': 'http://a.test/size' }, holder: 'lock:holder' };
    expect((await (await (await seeded()).register('b', { jsonldContext })).terms()).get('size')).toBe(
      'http://a.test/size',
    );
  });

  it('with overwrite replaces the holders of its prefix and of its namespace', async () => {
    const state = await (await seeded()).register('a', { namespace: 'http://g.test/', overwrite: true });
    expect(state.ontologies.slice(4).map(({ prefix }) => prefix)).toEqual(['lock', 'a']);
    expect([...(await state.terms()).keys()]).toEqual(['holder', ...Object.keys(CORE), 'lock', 'a']);
  });

  it.each([
    `<?xml version="1.0" encoding="ISO-8859-1"?><Class xmlns="${OWL}" xmlns:rdf="${RDF}" rdf:about="Café"/>`,
    `{"@id": "Café", "@type": "${OWL}Class"}`,
    `<Café> a <${OWL}Class> .`,
  ])('reads the OWL %s', async (owl) => {
    expect((await new State().register('a', { owl })).context.Café).toBe('http://a.test/Café');
  });
});
