import { once } from 'node:events';
import { createServer } from 'node:http';
import { Store } from 'n3';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Change, Engine, namedNode, quad } from './index.js';

const [one, two] = ['urn:b', 'urn:c'].map((object) =>
  quad(namedNode('urn:a'), namedNode('urn:p'), namedNode(object)),
);
const LINE = '<urn:a> <urn:p> <urn:b> .';
const loadJsonLd = (document, options = {}, engine = new Engine()) =>
  engine.load(typeof document === 'string' ? document : JSON.stringify(document), {
    format: 'jsonld',
    ...options,
  });
const warning = (code: string, words: string) =>
  expect.objectContaining({ code, detail: expect.stringContaining(words) });

describe("the engine's arguments", () => {
  it.each([
    ['an array of quads', (engine) => engine.write([one])],
    ['a quad', (engine) => engine.write(one)],
    ['a store', (engine) => engine.write(new Store([one]))],
    ['a media type', (engine) => engine.load(LINE, { format: 'application/n-triples' })],
    ['an extension', (engine) => engine.load(LINE, { format: 'ttl' })],
    ['the name of a standard', (engine) => engine.load(LINE, { format: 'N-Triples' })],
  ])('takes %s for what it means', async (_, call) => {
    expect(await call(new Engine())).toEqual({
      revision: 1,
      asserted: { added: 1, removed: 0 },
      inferred: { added: 0, removed: 0 },
    });
  });

  it.each([
    [(engine) => engine.write({ adds: one }), 'Did you mean "add"?'],
    [(engine) => engine.write({ add: one, remove: [two] }), 'Did you mean "delete"?'],
    [(engine) => engine.write(Promise.resolve({ add: one })), 'Await a promise'],
    [(engine) => engine.write({ add: one }, { dryRun: true }), '"dryRun" has no effect here'],
    [(engine) => engine.write(one, two), 'one array'],
    [(engine) => engine.transaction((transaction) => transaction.add(one, two)), 'one array'],
    [(engine) => engine.load([one]), 'Quads go to write()'],
    [(engine) => engine.load(LINE, { format: 'turtel' }), 'Did you mean "turtle"?'],
    [(engine) => engine.load(LINE, { grpah: 'urn:g' }), 'Did you mean "graph"?'],
    [(engine) => engine.load(LINE, { replace: true }), '"replace" has no effect here'],
    [(engine) => engine.update('DELETE WHERE { ?s ?p ?o }', { parameters: { s: 1 } }), '"parameters"'],
    [(engine) => engine.changeSettings({ regim: 'rdfs' }), 'Did you mean "regime"?'],
    [(engine) => engine.changeSettings({ rules: '' }), 'constructor'],
    [async () => new Engine({ rule: '' }), 'Did you mean "rules"?'],
  ])('refuses %s', async (call, words) => {
    const engine = new Engine();
    await expect(call(engine)).rejects.toThrow(words);
    expect(engine.revision).toBe(0);
  });

  it.each([
    [(engine) => engine.write({ add: one, addedBy: 'me' }), 'unknown-option', '"addedBy"'],
    [(engine) => engine.write({ add: one }, { dryRun: false }), 'ignored-option', '"dryRun"'],
    [(engine) => engine.load(LINE, { bsae: 'urn:x' }), 'unknown-option', 'Did you mean "base"?'],
    [(engine) => engine.load(LINE, 'turtle'), 'ignored-option', 'as an object'],
    [(engine) => engine.changeSettings({ regime: 'rdfs', trivai: true }), 'unknown-option', '"trivia"'],
    [(engine) => engine.deleteRules('none'), 'unknown-rules', '"none"'],
    [(engine) => engine.putRules('main', '# Nothing'), 'empty-rule-file', '"main"'],
    [
      (engine) => engine.putRules('main', '[(?one <urn:p> ?b) -> (?oen a <urn:C>)]'),
      'unbound-variable',
      '?one',
    ],
  ])('warns of %s', async (call, code, words) => {
    expect((await call(new Engine())).warnings).toEqual([warning(code, words)]);
  });

  it('tells the process where there is no receipt', async () => {
    const heard = once(process, 'warning');
    expect(await new Engine().ask('ASK {}', { infre: false })).toBe(true);
    expect(await heard).toMatchObject([
      { name: 'CorollaryWarning', message: expect.stringContaining('"infer"') },
    ]);
  });

  it('still takes a method as a callback', () => {
    const change = new Change();
    new Set([one]).forEach(change.add, change);
    [two].forEach(change.add, change);
    expect(change.toString().match(/^A /gm)).toHaveLength(2);
  });
});

describe('JSON-LD', () => {
  const node = { '@id': 'urn:a', 'urn:p': 1 };

  it.each([
    [{ sku: 'k1', price: 3 }, '"price", "sku"'],
    [[{ '@id': 'urn:a', sku: 'k1' }], '"@vocab"'],
    [{ '@id': 'http://x/a b', 'urn:p': 1 }, '"http://x/a b"'],
    [['urn:a'], 'belongs to no property'],
  ])('is refused where %j reads as nothing', async (document, words) => {
    await expect(loadJsonLd(document)).rejects.toMatchObject({
      code: 'no-triples',
      message: expect.stringContaining(words),
    });
  });

  it.each([
    [{}],
    [[]],
    [{ '@graph': [] }],
    [{ '@context': { name: 'urn:name' } }],
    [{ '@id': 'urn:g', '@graph': [] }],
    [
      {
        '@context': { note: null },
        ...node,
        note: 'x',
        'urn:q': null,
        'urn:r': { '@value': null },
        '@index': 'i',
      },
    ],
  ])('has no warning for %j', async (document) => {
    expect(await loadJsonLd(document)).not.toHaveProperty('warnings');
  });

  it.each([
    [{ ...node, sku: 1 }, 'dropped-key', 'Line 1, column 26: The key "sku"'],
    [{ ...node, '@tpye': 'urn:C' }, 'dropped-key', 'Did you mean "@type"?'],
    [{ '@context': { '@vocab': 'urn:' }, ...node, 'a b': 1 }, 'dropped-key', '"urn:a b"'],
    [{ ...node, '_:p': 1 }, 'dropped-key', 'blank node'],
    [{ ...node, '@language': 'en' }, 'dropped-key', '"@language"'],
    [{ ...node, 'urn:q': { '@id': 'http://x/a b' } }, 'dropped-iri', '"http://x/a b"'],
    [{ ...node, 'urn:q': { '@id': '@me', 'urn:p': 2 } }, 'dropped-iri', '"@"'],
    [{ ...node, 'urn:q': { '@value': 'x', '@language': 'en_GB' } }, 'dropped-language', '"en_gb"'],
    [{ ...node, 'urn:q': { '@value': 'x', '@direction': 'rtl' } }, 'dropped-direction', '"@direction"'],
    [[node, { '@value': 'loose' }], 'dropped-value', 'loose'],
    [[node, { '@id': 'urn:b' }], 'empty-node', '"urn:b"'],
    ['{"urn:p": "\\"{", "urn:q": {"urn:p": 1},\n "urn:p": 2}', 'repeated-key', 'Line 2, column 2'],
    ['{"urn:p": 12345678901234567891}', 'rounded-number', '12345678901234567891'],
  ])('warns of what %j loses', async (document, code, words) => {
    expect((await loadJsonLd(document)).warnings).toEqual([warning(code, words)]);
  });

  it('follows an imported context that changes, and lets no importer see the terms of another', async () => {
    let name = 'urn:old';
    const server = createServer((_, response) => response.end(JSON.stringify({ '@context': { name } })));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const url = `http://127.0.0.1:${server.address().port}/`;
    const predicatesWith = async (own) => {
      const engine = new Engine({ fetchAllow: [url] });
      await loadJsonLd({ '@context': { '@import': url, own }, name: 1, own: 2 }, {}, engine);
      return (await engine.match()).map(({ predicate }) => predicate.value).sort();
    };
    expect(await predicatesWith('urn:x')).toEqual(['urn:old', 'urn:x']);
    expect.soft(await predicatesWith('urn:y')).toEqual(['urn:old', 'urn:y']);
    name = 'urn:new';
    expect(await predicatesWith('urn:x')).toEqual(['urn:new', 'urn:x']);
  });

  it("resolves a relative @vocab against each document's own base", async () => {
    for (const base of ['http://one.example/', 'http://two.example/']) {
      const engine = new Engine({ base });
      await loadJsonLd({ '@context': { '@vocab': '#' }, name: 1 }, {}, engine);
      expect((await engine.match())[0].predicate.value).toBe(`${base}#name`);
    }
  });
});
