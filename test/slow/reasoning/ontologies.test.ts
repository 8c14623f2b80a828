import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formatOfFileName, iriOf, isIri, literalOf, OWL, RDF, RDFS, readRdf, TripleFlag } from '#rdf';
import { executeQuery, parseQuery } from '#sparql';
import type { Dataset, Triple } from '../../../libs/rete/src/testing/dataset.js';
import { Random } from '../../../libs/sparql/src/testing/random.js';
import { closureOf } from '../../conformance/reasoning/entailment.js';
import { hasSharedData, sharedPath } from '../../support/shared-data.js';

const read = (path: string) => readFileSync(sharedPath('suites', path));

async function load(...paths: string[]) {
  const triples: Triple[] = [];
  for (const [index, path] of paths.entries()) {
    const options = {
      format: formatOfFileName(path) ?? 'jsonld',
      base: 'http://example.org/',
      blankNodePrefix: `f${index}`,
      // The records name two versions of the Linked Art context, and the suite has one.
      fetch: async () =>
        new Response(read('real/linked-art/linked-art.json'), {
          headers: { 'content-type': 'application/ld+json' },
        }),
    };
    await readRdf([read(path)], options, (subject, predicate, object) =>
      triples.push([subject, predicate, object]),
    );
  }
  return triples;
}

const stateOf = (dataset: Dataset) => [
  ...dataset.deductions(),
  ...dataset.reasoner
    .violations()
    .map(({ message }) => message)
    .sort(),
];

describe.runIf(hasSharedData)('under owl-rl', () => {
  it('LUBM gives the reference rows for all 14 queries, with no rules of its own', async () => {
    const { store } = closureOf(await load('lubm/univ-bench.nt', 'lubm/university0.nt.gz'), 'owl-rl', false);
    for (let number = 1; number <= 14; number++) {
      const [header, ...expected] = read(`lubm/answers/answers_query${number}.csv`)
        .toString()
        .split(/\r?\n/)
        .filter(Boolean);
      const result = executeQuery(parseQuery(read(`lubm/queries/q${number}.rq`).toString()), store.current);
      if (result.form !== 'select') throw new Error('Every query is a SELECT.');
      const rows: string[] = [];
      for await (const batch of result.rows) {
        for (const row of batch) {
          const terms = header.split(',').map((name) => row[result.variables.indexOf(name)] ?? '');
          rows.push(terms.map((term) => (isIri(term) ? iriOf(term) : literalOf(term).lexical)).join(','));
        }
      }
      expect(rows.sort(), `query ${number}`).toEqual(expected.sort());
    }
  });

  it.each([
    ['Brick with Soda Hall', () => ['real/brick/Brick.n3', 'real/brick/soda_hall.n3']],
    ['schema.org', () => ['real/schemaorg/schemaorg-current-https.ttl']],
    [
      'CIDOC CRM with the Linked Art records',
      () => [
        'real/cidoc-crm/cidoc-crm.rdf',
        ...readdirSync(sharedPath('suites/real/linked-art/records')).map(
          (name) => `real/linked-art/records/${name}`,
        ),
      ],
    ],
  ])('%s equals a fresh computation through 1,000 deletes and re-adds', async (_, files) => {
    const triples = await load(...files());
    const isSchema = ([, predicate]: Triple) =>
      predicate.startsWith(`<${OWL}`) ||
      [`${RDFS}sub`, `${RDFS}domain`, `${RDFS}range`, `${RDF}first`, `${RDF}rest`].some((start) =>
        predicate.startsWith(`<${start}`),
      );
    const schema = triples.filter(isSchema);
    const dataset = closureOf(triples, 'owl-rl', false);
    const whole = stateOf(dataset);
    const random = new Random(1);
    const deleted: Triple[] = [];
    for (let deletes = 1; deletes <= 1000; deletes++) {
      deleted.push(random.pick(random.pick([triples, schema])));
      dataset.transact(() => dataset.write(false, deleted[deleted.length - 1]));
      if (random.below(2) === 0)
        dataset.transact(() => dataset.write(true, deleted.splice(random.below(deleted.length), 1)[0]));
      if (deletes % 250 !== 0) continue;
      expect(stateOf(dataset)).toEqual(
        stateOf(closureOf(dataset.triples(TripleFlag.Asserted), 'owl-rl', false)),
      );
    }
    expect(stateOf(dataset).length).not.toBe(whole.length);
    for (const triple of deleted) dataset.transact(() => dataset.write(true, triple));
    expect(stateOf(dataset)).toEqual(whole);
  });
});
