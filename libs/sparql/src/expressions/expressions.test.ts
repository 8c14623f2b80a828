import { describe, expect, it } from 'vitest';
import { typedTerm, XSD } from '#rdf';
import {
  compileCondition,
  compileExpression,
  compileRegex,
  parseQuery,
  Tally,
  type AlgebraOf,
} from '../index.js';
import { select, storeOf } from '../testing/stores.js';

const valueOf = async (expression: string) =>
  (await select(storeOf([]), `SELECT (${expression} AS ?x) {}`))[0];
const TRUE = '"true"^^xsd:boolean';

describe('functions', () => {
  it.each([
    ['0.1 + 0.2 = 0.3', TRUE],
    ['9223372036854775807 * 10', '92233720368547758070'],
    ['ROUND(-2.5)', '"-2"^^xsd:decimal'],
    ['xsd:dateTime("2024-01-01T00:30:00+01:00") < xsd:dateTime("2024-01-01T00:00:00Z")', TRUE],
    ['xsd:date("2024-03-31") - xsd:duration("P1M")', '"2024-02-29"^^xsd:date'],
    ['xsd:date(xsd:dateTime("2024-03-31T23:00:00-05:00"))', '"2024-03-31-05:00"^^xsd:date'],
    ['YEAR("1999"^^xsd:gYear)', '1999'],
    ['HOURS("2024-01-01"^^xsd:date)', '-'],
    ['xsd:byte(" 12 ")', '"12"^^xsd:byte'],
    ['xsd:byte(300)', '-'],
    ['xsd:integer(-1.9e0)', '-1'],
    ['xsd:integer(1e0/0)', '-'],
    ['xsd:string(1.0e6)', '"1.0E6"'],
    ['NOW() = afn:now()', TRUE],
    ['IRI("urn:a b")', '-'],
    ['IRI("_:b1")', '_:b1'],
    ['STRLANG("a", "not a tag")', '-'],
    ['SUBSTR("a😀bc", 0, 3)', '"a😀"'],
    ['ENCODE_FOR_URI("a b!")', '"a%20b%21"'],
    ['REGEX("a", "(")', '-'],
    ['REGEX("é", "\\\\u00e9")', TRUE],
    ['REGEX("a b", "a [ ] b", "x")', TRUE],
    ['REPLACE("abc"@en, "(b)", "[$12$2\\\\$]")', '"a[b2$]c"@en'],
    ['REPLACE("a.c", ".", "$1", "q")', '"a$1c"'],
    ['REPLACE("abc", "b", "$")', '-'],
    ['REPLACE("abc", "(.*)", "[$1]")', '"[abc]"'],
    ['REPLACE("ab", "(x)?b", "$1")', '"a"'],
    ['afn:localname(<http://a/b#c.d>)', '"c.d"'],
    ['afn:localname(<http://a/𠮷b>)', '"𠮷b"'],
    ['afn:namespace(<http://a/12b>)', '"http://a/12"'],
    ['<http://jena.hpl.hp.com/ARQ/function#localname>(<http://a/b>)', '"b"'],
    ['afn:bnode(<_:b7>)', '"b7"'],
    ['afn:strjoin("-", "a", 1, <urn:b>)', '"a-1-urn:b"'],
    ['afn:substr("abcdef", 1, 3)', '"bc"'],
    [
      'afn:sprintf("%05d|%-3s|%,.2f|%2$S|%X|%.1e%%", -42, "a", 1234.565, 255, 1500)',
      '"-0042|a  |1,234.57|A|FF|1.5e+03%"',
    ],
    ['afn:sprintf("%d")', '-'],
    ['ENCODE_FOR_URI(afn:sprintf("%.2s", "a😀"))', '"a"'],
    ['afn:sha1sum("abc") = SHA1("abc")', TRUE],
    ['afn:max(1, 2.5)', '"2.5"^^xsd:decimal'],
    ['afn:min(01, 2.5)', '01'],
    ['afn:sqrt(4) = math:log10(math:exp10(2))', TRUE],
    ['math:pow(2, 10)', '"1.024E3"^^xsd:double'],
    ['math:atan2(0, -1) = afn:pi()', TRUE],
    ['fn:normalize-space(" a \\n b ")', '"a b"'],
    ['fn:substring("abcdef", 2, 2)', '"bc"'],
    ['fn:matches("A", "a", "i")', TRUE],
    ['fn:month-from-dateTime("2024-03-31T00:00:00"^^xsd:dateTime)', '3'],
  ])('%s is %s', async (expression, value) => expect(await valueOf(expression)).toBe(value));

  it('refuses a pattern that needs backtracking, rather than matching nothing', async () => {
    await expect(valueOf('REGEX("aa", "(a)\\\\1")')).rejects.toMatchObject({ code: 'unsupported-regex' });
    expect(() => compileRegex('a(?!b)')).toThrow('look-around');
    expect(() => compileRegex('(?:(a{30}){30}b)'.repeat(100))).toThrow('repeats too much');
    expect(compileRegex('[0-9a-f]{8}-'.repeat(100)).test('x')).toBe(false);
  });

  it('gives the same answers on long texts, which are matched on another thread', async () => {
    const text = `"${'ab'.repeat(200_000)}c"`;
    const expression = `CONCAT(STR(REGEX(${text}, "^(ab)+c$")), STR(REGEX(${text}, "(ab)+d|x$")), REPLACE(${text}, "(a)b", ""))`;
    expect(await valueOf(expression)).toBe('"truefalsec"');
  });
});

describe('outside a query', () => {
  const integer = (value: number) => typedTerm(String(value), `${XSD}integer`);
  const parsed = (text: string) =>
    (parseQuery(`ASK { FILTER(${text}) }`).algebra as AlgebraOf<'filter'>).condition;

  it('evaluates an expression on bindings', () => {
    const sum = compileExpression(parsed('?a + ?b'), ['?b', '?a']);
    expect([sum([integer(1), integer(2)]), sum([integer(1), undefined])]).toEqual([integer(3), undefined]);
    const isLarge = compileCondition(parsed('?a > 1'), ['?a']);
    expect([integer(2), integer(1), '"a"'].map((term) => isLarge([term]))).toEqual([true, false, false]);
    expect(() => compileCondition(parsed('EXISTS {}'), [])).toThrow('EXISTS');
  });

  it('orders terms totally', () => {
    const date = (text: string) => typedTerm(text, `${XSD}dateTime`);
    const ordered = [
      ...['_:b', '<urn:a>', '<urn:a/b>', typedTerm('NaN', `${XSD}double`), integer(9), integer(10)],
      ...['9007199254740992', '9007199254740993'].map((digits) => typedTerm(digits, `${XSD}integer`)),
      ...[
        '"a"',
        '"a"@en',
        '"a b"',
        '"\uFFFD"',
        '"😀"',
        date('2000-01-01T12:00:00+05:00'),
        date('2000-01-01T08:00:00'),
        '"x"^^<urn:t>',
      ],
    ];
    const tally = new Tally({ name: 'min', distinct: false, variable: '?least' });
    for (const term of ordered.toReversed()) tally.add(term, 1);
    for (const term of ordered) {
      expect(tally.result()).toBe(term);
      tally.add(term, -1);
    }
  });
});
