import { describe, expect, it } from 'vitest';
import { executeQuery, parseQuery } from '#sparql';
import { hasSharedData } from '../../support/shared-data.js';
import { readManifest, suiteBytes, suiteQuads, type ManifestNode } from '../support/manifest.js';
import { expectedResults, expectSameSolutions } from '../support/sparql-results.js';
import { closureOf, triplesOf } from './entailment.js';

/** The regime of ours that a test is meant for, if any. */
function regimeOf(action: ManifestNode) {
  const regimes = action.list('sd:entailmentRegime').map(({ localName }) => localName);
  const profiles = action.list('sd:EntailmentProfile').map(({ localName }) => localName);
  if (regimes.includes('RDFS')) return 'rdfs';
  return regimes.includes('OWL-RDF-Based') && profiles.includes('RL') ? 'owl-rl' : undefined;
}

const entries = hasSharedData ? await readManifest('sparql/sparql11/entailment/manifest.ttl') : [];
const cases = entries.flatMap((entry) => {
  const action = entry.one('mf:action');
  const regime = regimeOf(action);
  return regime
    ? [{ name: entry.localName, regime, action, result: entry.one('mf:result').value } as const]
    : [];
});

describe.runIf(hasSharedData)('the W3C tests of SPARQL entailment', () => {
  it.for(cases)('$name under $regime', async ({ regime, action, result }) => {
    const graphs = await Promise.all(action.all('qt:data').map(({ value }) => suiteQuads(value)));
    const { store } = closureOf(triplesOf(graphs.flat()), regime);
    const base = action.one('qt:query').value;
    const answer = executeQuery(parseQuery(suiteBytes(base).toString(), { base }), store.current);
    const expected = await expectedResults(result);
    if (typeof expected === 'boolean' || answer.form !== 'select') {
      expect(answer.form === 'ask' && (await answer.answer())).toBe(expected);
      return;
    }
    const solutions = [];
    for await (const rows of answer.rows) {
      for (const row of rows)
        solutions.push(
          new Map(row.flatMap((term, index) => (term ? [[answer.variables[index], term] as const] : []))),
        );
    }
    expectSameSolutions(solutions, expected.solutions, false);
  });
});
