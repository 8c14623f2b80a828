import fc from 'fast-check';
import { codecs, list, many, mapping, namespace, one, optional } from '../index.js';

const BREAKERS = [
  ...[
    '"',
    "'",
    '"""',
    "'''",
    '\\',
    '\\\\',
    '\n',
    '\r',
    '\0',
    '#',
    '<',
    '>',
    '{',
    '}',
    '[',
    ']',
    ' ',
    '\ufeff',
    '\u2028',
  ],
  ...[
    '\\u0022',
    '\\U00000022',
    '\\u005C',
    'u0022',
    '?x',
    '$x',
    '$&',
    '^^',
    '@en',
    '"} ; DROP ALL #',
    '> } #',
    '"bindings":[',
  ],
];

/** Any text, with much of what could end a token. */
export const hostileText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...BREAKERS),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    fc.constant('a'),
  ),
});

const ex = namespace('http://example.org/');

const Address = mapping({
  properties: { street: one(ex.street, codecs.string), resident: optional(ex.resident, () => Person) },
});

export const Person = mapping({
  type: ex.Person,
  properties: {
    name: one(ex.name, codecs.string),
    motto: optional(ex.motto, codecs.taggedText),
    age: optional(ex.age, codecs.integer),
    wealth: optional(ex.wealth, codecs.bigint),
    height: optional(ex.height, codecs.double),
    fee: optional(ex.fee, codecs.decimal),
    active: optional(ex.active, codecs.boolean),
    seen: optional(ex.seen, codecs.dateTime),
    born: optional(ex.born, codecs.date),
    photo: optional(ex.photo, codecs.bytes),
    homepage: optional(ex.homepage, codecs.iri),
    role: optional(ex.role, codecs.oneOf({ admin: ex.Admin, guest: ex.Guest })),
    nicknames: list(ex.nicknames, codecs.string),
    addresses: list(ex.addresses, Address),
    partner: optional(ex.partner, () => Person),
    friends: many(ex.knows, () => Person),
  },
});

const details = fc.record(
  {
    name: hostileText,
    nicknames: fc.array(hostileText, { maxLength: 3 }),
    motto: fc.record(
      { text: hostileText, language: fc.constantFrom('en', 'de-ch') },
      { noNullPrototype: true },
    ),
    age: fc.maxSafeInteger(),
    wealth: fc.bigInt(),
    height: fc.double(),
    fee: fc.stringMatching(/^-?\d{1,30}\.\d{1,30}$/),
    active: fc.boolean(),
    seen: fc.date({ noInvalidDate: true }),
    born: fc.constantFrom('1815-12-10', '-0044-03-15'),
    photo: fc.uint8Array(),
    homepage: fc.webUrl(),
    role: fc.constantFrom('admin', 'guest'),
  },
  { requiredKeys: ['name', 'nicknames'], noNullPrototype: true },
);

const links = fc.record({
  partner: fc.option(fc.nat()),
  friends: fc.array(fc.nat(), { maxLength: 4 }),
  addresses: fc.array(fc.tuple(hostileText, fc.option(fc.nat())), { maxLength: 2 }),
});

/** People who link to each other in any way, cycles included. They and their friends are in the order of their ids. */
export const people = fc.array(fc.tuple(details, links), { minLength: 1, maxLength: 5 }).map((entries) => {
  const all = entries.map(([person], index) => ({ ...person, id: `http://example.org/person${index}` }));
  const pick = (number: number) => all[number % all.length];
  entries.forEach(([, { partner, friends, addresses }], index) =>
    Object.assign(all[index], partner !== null && { partner: pick(partner) }, {
      friends: all.filter((person) => friends.some((number) => pick(number) === person)),
      addresses: addresses.map(([street, resident]) => ({
        street,
        ...(resident !== null && { resident: pick(resident) }),
      })),
    }),
  );
  return all;
});
