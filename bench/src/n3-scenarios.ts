import { createRequire } from 'node:module';
import type { Quad } from '@rdfjs/types';
import type * as N3 from 'n3';
import { OWL, RDF, RDFS, termText } from '#rdf';
import { deepTaxonomy, lubm, lubmRules, TAXONOMY_RULE } from './data.js';
import { fingerprint, type Recorder, type Scenario, type Triple } from './measurement.js';

type Library = typeof N3 & { Reasoner: new (store: N3.Store) => { reason(rules: N3.Store): void } };
const { Parser, Reasoner, Store } = createRequire(import.meta.url)('n3') as Library;

/** Rules in Jena's syntax that have only triple patterns, as Notation3. */
function asNotation3(rules: string): string {
  const formula = (side: string): string => `{ ${side.replaceAll('(', '').replaceAll(')', ' .')} }`;
  const implications = Array.from(
    rules.matchAll(/\[[^(]*(.*?)->(.*?)\]/gs),
    ([, body, head]) => `${formula(body)} => ${formula(head)} .`,
  );
  return `@prefix rdf: <${RDF}> . @prefix rdfs: <${RDFS}> . @prefix owl: <${OWL}> . ${implications.join('\n')}`;
}

function* textsOf(quads: Iterable<Quad>): Generator<Triple> {
  for (const { subject, predicate, object } of quads) {
    if (subject.termType !== ('Literal' as string))
      yield [termText(subject), termText(predicate), termText(object)];
  }
}

function close(recorder: Recorder, runs: number, triples: readonly Triple[], rules: string): void {
  const quads = new Parser({ format: 'N-Triples' }).parse(
    triples.map((triple) => `${triple.join(' ')} .\n`).join(''),
  );
  const closure = recorder.closure(runs, () => {
    const store = new Store(quads);
    new Reasoner(store).reason(new Store(new Parser({ format: 'text/n3' }).parse(asNotation3(rules))));
    return store;
  });
  recorder.answers.closure = fingerprint(textsOf(closure));
}

export const N3_SCENARIOS: Record<string, Scenario> = {
  closure: async (recorder, { runs, scale }) => close(recorder, runs, await lubm(scale), lubmRules()),
  taxonomy: (recorder, { runs, scale }) => close(recorder, runs, deepTaxonomy(scale), TAXONOMY_RULE),
};
