import { isBlank, isLiteral, RDF_TYPE, RDFS, type TextQuad } from '#rdf';
import { parseRules, type Regime } from '#rete';
import { Dataset, type Triple } from '../../../libs/rete/src/testing/dataset.js';

const MEMBER = /^<http:\/\/www\.w3\.org\/1999\/02\/22-rdf-syntax-ns#_\d+>$/;

export const triplesOf = (quads: readonly TextQuad[]) =>
  quads.map(([subject, predicate, object]): Triple => [subject, predicate, object]);

export function closureOf(triples: readonly Triple[], regime: Regime, trivia = true) {
  const dataset = new Dataset();
  dataset.transact(() => {
    dataset.reasoner.setRegime(regime, { trivia });
    for (const triple of triples) dataset.write(true, triple);
  });
  return dataset;
}

export const isInconsistent = (dataset: Dataset) =>
  dataset.reasoner.violations().some(({ severity }) => severity === 'error');

/**
 * Whether the closure has an instance of the conclusion. A rule looks for it, because a blank node may stand
 * for a literal, and only rules see triples about those. Literals match by value.
 */
export function entails(dataset: Dataset, conclusion: readonly Triple[]) {
  const tests: string[] = [];
  const operand = (term: string) => {
    if (isBlank(term)) return `?${term.slice(2)}`;
    if (!isLiteral(term)) return term;
    const [variable, value] = [`?literal${tests.length}`, `?value${tests.length}`];
    tests.push(`valueKey(${term} ${value}) valueKey(${variable} ${value})`);
    return variable;
  };
  const patterns = conclusion.map((triple) => `(${triple.map(operand).join(' ')})`);
  const rule = parseRules(
    `[${patterns.join(' ')} ${tests.join(' ')} -> (eg:conclusion rb:violation found())]`,
  );
  dataset.transact(() => {
    // The axioms about rdf:_n are endless, so a closure has those of the properties that it is asked about.
    for (const term of conclusion.flat())
      if (MEMBER.test(term)) dataset.write(true, [term, RDF_TYPE, `<${RDFS}Resource>`]);
    dataset.reasoner.setRules('conclusion', rule);
  });
  return dataset.reasoner.violations().some(({ type }) => type === 'found');
}
