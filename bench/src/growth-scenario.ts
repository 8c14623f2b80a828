/** LUBM at a size that fits no array of parsed triples: streamed from text to closure, then queried. */
import { DEFAULT_GRAPH, readRdf } from '#rdf';
import { lubmParts, lubmRules } from './data.js';
import { Engine } from './engine.js';
import { expectedRows, QUERY_NAMES, queryText, rowsOf } from './lubm-queries.js';
import type { Scenario } from './measurement.js';

/** These name no university, so each copy adds its own rows. */
const UNBOUND_QUERIES = ['q2', 'q6', 'q9', 'q14'];

async function close(scale: number): Promise<Engine> {
  const engine = new Engine([], lubmRules());
  const { store, reasoner } = engine;
  const { dictionary } = store;
  reasoner.begin();
  await readRdf(lubmParts(scale), { format: 'ntriples' }, (subject, predicate, object) =>
    store.add(
      dictionary.intern(subject),
      dictionary.intern(predicate),
      dictionary.intern(object),
      DEFAULT_GRAPH,
    ),
  );
  reasoner.commit();
  return engine;
}

/** Each size runs once, after LUBM ×1 has warmed the code up. */
export const growth: Scenario = async (recorder, { scale }) => {
  await close(1);
  const start = performance.now();
  const engine = await close(scale);
  const time = performance.now() - start;
  const facts = engine.size;
  recorder.record('a fact', time / facts);
  recorder.record('bytes a fact', (engine.byteSize + engine.store.dictionary.byteSize) / facts);
  const queriesStart = performance.now();
  for (const name of QUERY_NAMES) {
    const expected = expectedRows(name) * (UNBOUND_QUERIES.includes(name) ? scale : 1);
    const found = rowsOf(await engine.query(queryText(name))).length;
    if (found !== expected) throw new Error(`${name} gave ${found} rows, not ${expected}.`);
  }
  recorder.record('queries', performance.now() - queriesStart);
  recorder.answers.closure = `${facts} triples`;
};
