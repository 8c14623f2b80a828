import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { isBlank, isNumeric, termValue, toDouble } from '#rdf';
import { datasetWith, EG, turtle, type Triple } from '../../../libs/rete/src/testing/dataset.js';
import { Random } from '../../../libs/sparql/src/testing/random.js';
import { scratchFolder } from '../../support/command.js';
import { run } from '../../support/program.js';
import { hasSharedData, sharedPath } from '../../support/shared-data.js';

const CASES = 150;

/** Each keeps clear of the differences that docs/jena-rules.md lists, such as arithmetic on decimals. */
const RULES: ((random: Random) => string)[] = [
  () => '(?x e:p ?y) (?y e:p ?z) -> (?x e:p ?z)',
  () => '(?x ?p ?y) (?p rdfs:subPropertyOf ?q) -> (?x ?q ?y)',
  () => '(?y e:back ?x) <- (?x e:p ?y), notEqual(?x, ?y)',
  () => '(?p rdfs:subPropertyOf ?q) -> [(?x e:via ?q) <- (?x ?p ?y)]',
  (random) => `(?x e:n ${random.below(4)}) -> (?x rdf:type e:Chosen)`,
  (random) =>
    `(?x e:n ?a) (?y e:n ?b) ${random.pick(['lessThan', 'greaterThan', 'le', 'ge', 'equal', 'notEqual'])}(?a ?b) -> (?x e:compared ?y)`,
  (random) =>
    `(?x e:when ?a) (?y e:when ?b) ${random.pick(['lessThan', 'ge', 'equal'])}(?a ?b) -> (?x e:timed ?y)`,
  (random) =>
    `(?x e:n ?a) (?x e:p ?y) (?y e:n ?b) ${random.pick(['sum', 'difference', 'product', 'min', 'max'])}(?a ?b ?c) -> (?x e:result ?c)`,
  (random) => `(?x e:n ?a) quotient(?a ${random.pick([2, -3])} ?c) -> (?x e:result ?c)`,
  (random) => `(?x e:result ?a) greaterThan(?a ${random.below(5)}) -> (?x rdf:type e:Large)`,
  () => '(?x e:n ?a) isDType(?a xsd:integer) addOne(?a ?b) -> (?x e:count ?b)',
  () => '(?x e:count ?a) lessThan(?a 5) addOne(?a ?b) -> (?x e:count ?b)',
  (random) =>
    `(?x e:any ?a) ${random.pick(['isLiteral', 'notLiteral', 'isBNode', 'notBNode', 'notFunctor', 'bound'])}(?a) -> (?x e:kind ?a)`,
  (random) =>
    `(?x e:any ?a) ${random.pick(['isDType', 'notDType'])}(?a ${random.pick(['xsd:integer', 'xsd:string', 'rdfs:Literal'])}) -> (?x e:typed ?a)`,
  (random) =>
    `(?x e:name ?a) (?x e:p ?y) ${random.pick(['strConcat', 'uriConcat'])}(?y '/' ?a ?c) -> (?x e:text ?c)`,
  () =>
    String.raw`(?x e:name ?a) regex(?a '([a-z]+)(\\d*)' ?letters ?digits) -> (?x e:letters ?letters) (?x e:digits ?digits)`,
  () => '(?x e:p ?y) makeSkolem(?k ?y) -> (?x e:key ?k)',
  () => '(?x e:key ?k) (?y e:key ?k) -> (?x e:sibling ?y)',
  () => '(?x e:p ?y) (?y e:name ?a) -> (?x e:packed pair(?y ?a))',
  () => '(?x e:packed pair(?y ?a)) -> (?x e:unpacked ?a)',
  () => '(?x e:list ?l) listLength(?l ?n) -> (?x e:length ?n)',
  (random) => `(?x e:list ?l) listEntry(?l ${random.below(3)} ?m) -> (?x e:entry ?m)`,
  (random) =>
    `(?x e:list ?l) (?x e:p ?y) ${random.pick(['listContains', 'listNotContains'])}(?l ?y) -> (?x e:listed ?y)`,
  (random) =>
    `(?x e:list ?l) (?y e:list ?k) ${random.pick(['listEqual', 'listNotEqual'])}(?l ?k) -> (?x e:lists ?y)`,
  (random) =>
    `(?x e:list ?l) -> ${random.pick(['listMapAsObject(?x e:member ?l)', 'listMapAsSubject(?l e:of ?x)', 'assertDisjointPairs(?l)'])}`,
  () => '(?x e:p ?y) countLiteralValues(?y e:name ?n) -> (?x e:names ?n)',
];

function randomData(random: Random) {
  const node = () => random.pick([':a', ':b', ':c', ':d']);
  const statement = () =>
    random.pick([
      `${node()} ${random.pick([':p', ':p', ':sub'])} ${node()}`,
      `${node()} :p ${node()}`,
      ':sub rdfs:subPropertyOf :p',
      `${node()} :n ${random.pick(['0', '1', '2', '7', '-5'])}`,
      `${node()} :name "${random.pick(['ada', 'bob42', 'C-3'])}"`,
      `${node()} :any ${random.pick([':a', '1', '"one"', '"een"@nl', '_:b'])}`,
      `${node()} :when "2020-01-01T${random.pick(['00:00:00Z', '01:00:00+01:00', '12:00:00Z'])}"^^xsd:dateTime`,
      `${node()} :list (${random.several(0, 3, node).join(' ')})`,
    ]);
  return turtle(random.several(15, 30, statement).join(' . ') + ' .');
}

function byValue(triples: readonly Triple[]) {
  const key = (term: string) => {
    const value = termValue(term);
    return isBlank(term) ? '_:' : value && isNumeric(value) ? toDouble(value) : term;
  };
  return [...new Set(triples.map((triple) => triple.map(key).join(' ')))].sort();
}

describe.runIf(hasSharedData)('Apache Jena', () => {
  it('gives the same closure, by value, for random positive rule files with builtins', async () => {
    const folder = scratchFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const cases = Array.from({ length: CASES }, (_, number) => {
      const random = new Random(number);
      const rules = [
        `@prefix e: <${EG}>.`,
        ...RULES.filter(() => random.below(3) === 0).map((rule) => `[${rule(random)}]`),
      ].join('\n');
      const data = randomData(random)
        .map((triple) => `${triple.join(' ')} .\n`)
        .join('');
      writeFileSync(join(folder, `${number}.rules`), `${rules}\n-> tableAll().\n`);
      writeFileSync(join(folder, `${number}.nt`), data);
      return { rules, data };
    });
    const program = fileURLToPath(new URL('JenaClosures.java', import.meta.url));
    await run(sharedPath('bin/with-jena'), [program, folder, String(CASES)]);

    cases.forEach(({ rules, data }, number) => {
      const theirs = turtle(readFileSync(join(folder, `${number}.closure.nt`), 'utf8'));
      expect(byValue(datasetWith(rules, data).triples()), `${rules}\n${data}`).toEqual(byValue(theirs));
    });
  });
});
