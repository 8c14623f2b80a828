// The graphs that hold a dataset's registered ontologies. Only the setting and the registry change them.
import { ontologyGraph, unregisteredOntology, type Settings } from '#events/state';
import { CorollaryError, iriTerm, NO_TERM, readRdf, type TermId, type TextQuad } from '#rdf';
import { differenceFrom, replaceGraph } from './replace-graph.js';
import type { Engine, Transaction } from './transaction.js';

/** No stored label begins like this. */
const COMPARISON_PREFIX = 'compared';

async function registeredTriples(
  { registry }: Engine,
  prefix: string,
  blankNodePrefix: string,
): Promise<TextQuad[] | undefined> {
  const text = await registry.triples(prefix);
  if (text === undefined) return undefined;
  const triples: TextQuad[] = [];
  await readRdf([Buffer.from(text)], { format: 'ntriples', blankNodePrefix }, (...quad) =>
    triples.push(quad),
  );
  return triples;
}

/** Whether an ontology's graph differs from what is registered. */
export async function isOntologyStale(engine: Engine, prefix: string): Promise<boolean> {
  const triples = await registeredTriples(engine, prefix, COMPARISON_PREFIX);
  if (!triples) return false;
  const { added, removed } = differenceFrom(engine.store, iriTerm(ontologyGraph(prefix)), triples);
  return added.length + removed.length > 0;
}

/** Runs after a write's body, and brings the ontologies' graphs in line with the settings that it leaves. */
export async function settleOntologies(transaction: Transaction, before: Settings): Promise<void> {
  const { engine, options, isDryRun } = transaction;
  const { ontologies } = transaction.definition.settings;
  const isWhole = options.mode === 'restore' || options.mode === 'refresh-ontologies';
  if (!isWhole) protectGraphs(transaction, before.ontologies);
  for (const prefix of before.ontologies)
    if (!ontologies.includes(prefix)) replaceGraph(transaction, iriTerm(ontologyGraph(prefix)), []);

  const wanted = ontologies.filter((prefix) => isWhole || !before.ontologies.includes(prefix));
  // Once in use, they can't be removed between here and the commit.
  if (wanted.length > 0 && !isDryRun) await engine.registry.use([...before.ontologies, ...ontologies]);
  for (const prefix of wanted) {
    const triples = await registeredTriples(engine, prefix, transaction.newBlankNodePrefix());
    if (triples) replaceGraph(transaction, iriTerm(ontologyGraph(prefix)), triples);
    // A backup brings its own copy, so that it restores on a server with an empty registry.
    else if (!isWhole) throw unregisteredOntology(prefix);
  }
}

/** A write that clears or replaces everything leaves these graphs as they were. One that edits them is refused. */
function protectGraphs({ engine: { store }, options }: Transaction, prefixes: readonly string[]): void {
  const graphs = new Map(
    prefixes.map((prefix) => [store.dictionary.lookup(iriTerm(ontologyGraph(prefix))), prefix]),
  );
  graphs.delete(NO_TERM);
  if (graphs.size === 0) return;
  const changes: [added: boolean, TermId, TermId, TermId, graph: TermId][] = [];
  store.changes((added, subject, predicate, object, graph) => {
    if (graphs.has(graph)) changes.push([added, subject, predicate, object, graph]);
  });
  const replacesAll = options.mode === 'replace' && options.graph === undefined;
  for (const graph of new Set(changes.map((change) => change[4]))) {
    if (options.graph === undefined && (replacesAll || !store.current.hasGraph(graph))) continue;
    const message = `The graph ${store.dictionary.text(graph)} follows the registry. Overwrite the ontology there, or take it out of the setting "ontologies".`;
    throw new CorollaryError('refused', 'read-only-graph', message);
  }
  for (const [added, ...quad] of changes) store[added ? 'delete' : 'add'](...quad);
}
