import fc from 'fast-check';
import { Parser } from 'n3';
import { expect, it } from 'vitest';
import { codecs, list, many, mapping, namespace, one, optional } from '../index.js';
import { checkedLine } from '../terms.js';
import { people, Person } from '../testing/arbitraries.js';

const EX = 'http://example.org/';
const ex = namespace(EX);
const turtle = (text: string) =>
  new Parser().parse(
    `PREFIX : <${EX}> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ${text}`,
  );
const read = (property, text: string) =>
  mapping({ properties: { value: property } }).fromQuads(turtle(text), ex.a).value;

it('brings any objects back from N-Triples as they were', () => {
  fc.assert(
    fc.property(people, (all) => {
      const text = Person.toQuads(all).map(checkedLine).reverse().join('\n');
      const back = Person.allFromQuads(new Parser({ format: 'N-Triples' }).parse(text));
      expect(back).toStrictEqual(all);
      for (const { partner, friends } of back)
        for (const other of [...friends, partner ?? back[0]]) expect(back.includes(other)).toBe(true);
    }),
    { seed: 10, numRuns: 200 },
  );
});

it('maps a chain too long for the stack, and a cycle of objects without ids', () => {
  const Link = mapping({ type: ex.Link, properties: { next: optional(ex.next, () => Link) } });
  const first = { id: `${EX}a`, next: {} };
  let last = first.next;
  for (let count = 0; count < 12_000; count++) last = last.next = {};
  last.next = first.next;
  const seen = new Set();
  for (let link = Link.fromQuads(Link.toQuads(first), first.id); !seen.has(link); link = link.next)
    seen.add(link);
  expect(seen.size).toBe(12_002);
});

it('makes instances of a class, derives ids, and takes a codec of its own', () => {
  class Page {
    slug = '';
    url = new URL('urn:none');
    cache = 'untouched';
  }
  const url = { toTerm: ({ href }) => codecs.iri.toTerm(href), fromTerm: ({ value }) => new URL(value) };
  const Pages = mapping({
    create: () => new Page(),
    identify: ({ slug }) => EX + slug,
    properties: { slug: one(ex.slug, codecs.string), url: one(ex.url, url), cache: null },
  });
  const page = Object.assign(new Page(), { slug: 'home', url: new URL('https://example.org/') });
  expect(Pages.fromQuads(Pages.toQuads(page), ex.home)).toStrictEqual(
    Object.assign(page, { id: `${EX}home` }),
  );
  expect(Pages.fromQuads([], ex.home)).toBeUndefined();
});

it.each([
  [codecs.integer, '"+007"^^xsd:short', 7],
  [codecs.double, '1.50', 1.5],
  [codecs.boolean, '"1"^^xsd:boolean', true],
  [codecs.string, '"chat"@fr', 'chat'],
  [codecs.dateTime, '"2026-01-05T10:00:00"^^xsd:dateTime', new Date('2026-01-05T10:00Z')],
  [codecs.dateTime, '"2026-01-05T24:00:00+01:00"^^xsd:dateTime', new Date('2026-01-05T23:00Z')],
])('reads what others write: %#', (codec, object, expected) => {
  expect(read(one(ex.p, codec), `:a :p ${object} .`)).toEqual(expected);
});

it.each([
  [one(ex.p, codecs.string), ':a :q 1 .', /"value" of <.*a>, where <.*p> has nothing: expected one value/],
  [optional(ex.p, codecs.integer), ':a :p 1, 2 .', /expected one value/],
  [one(ex.p, codecs.integer), ':a :p "1" .', /has "1": expected a well-formed xsd:integer/],
  [one(ex.p, codecs.integer), ':a :p 9007199254740993 .', /53 bits/],
  [one(ex.p, codecs.dateTime), ':a :p "2026-02-30T00:00:00Z"^^xsd:dateTime .', /a time that exists/],
  [many(ex.p, Person), ':a :p "b" .', /expected an IRI or a blank node/],
  [list(ex.p, codecs.integer), ':a :p :l . :l rdf:first 1; rdf:rest :l .', /well-formed RDF list/],
])('names the place of data that does not fit: %#', (property, text, message) => {
  expect(() => read(property, text)).toThrow(message);
});

it('names the property that it cannot write, and refuses two objects that disagree about one id', () => {
  const ada = { id: `${EX}ada`, name: 'Ada', nicknames: [], addresses: [], friends: [] };
  expect(() => Person.toQuads({ ...ada, age: 1.5 })).toThrow(
    /"age" of <.*ada>, which is 1.5: expected a whole number/,
  );
  expect(() => Person.toQuads({ ...ada, name: undefined })).toThrow(/"name"/);
  expect(() => Person.toQuads([ada, { ...ada, name: 'Eve' }])).toThrow(/Two objects have the id/);
  expect(Person.toQuads([ada, { ...ada }])).toEqual(Person.toQuads(ada));
});
