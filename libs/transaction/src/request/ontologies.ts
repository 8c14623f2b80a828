// The graphs that hold a dataset's registered ontologies. Only the setting and the registry change them.
import { ontologyGraph, unregisteredOntology, type Settings } from '#dataset';
import { CorollaryError, iriTerm, NO_TERM, readRdf, type TermId, type TextQuad } from '#rdf';
import { differenceFrom } from '../graph-difference.js';
import type { Host, Write } from './write.js';

/** No stored label begins like this. */
const COMPARISON_PREFIX = 'compared';

async function registeredTriples(
  { registry }: Host,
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
export async function isOntologyStale(workspace: Host, prefix: string): Promise<boolean> {
  const triples = await registeredTriples(workspace, prefix, COMPARISON_PREFIX);
  if (!triples) return false;
  const { added, removed } = differenceFrom(workspace.store, iriTerm(ontologyGraph(prefix)), triples);
  return added.length + removed.length > 0;
}

/** Runs after a write's body, and brings the ontologies' graphs in line with the settings that it leaves. */
export async function settleOntologies(write: Write, before: Settings): Promise<void> {
  const { workspace, options, isDryRun } = write;
  const { ontologies } = write.definition.settings;
  const isWhole = options.mode === 'restore' || options.mode === 'refresh-ontologies';
  if (!isWhole) protectGraphs(write, before.ontologies);
  for (const prefix of before.ontologies)
    if (!ontologies.includes(prefix)) write.replaceGraph(iriTerm(ontologyGraph(prefix)), []);

  const wanted = ontologies.filter((prefix) => isWhole || !before.ontologies.includes(prefix));
  // Once in use, they can't be removed between here and the commit.
  if (wanted.length > 0 && !isDryRun) await workspace.registry.use([...before.ontologies, ...ontologies]);
  for (const prefix of wanted) {
    const triples = await registeredTriples(workspace, prefix, write.newBlankNodePrefix());
    if (triples) write.replaceGraph(iriTerm(ontologyGraph(prefix)), triples);
    // A backup brings its own copy, so that it restores on a server with an empty registry.
    else if (!isWhole) throw unregisteredOntology(prefix);
  }
}

/** A write that clears or replaces everything leaves these graphs as they were. One that edits them is refused. */
function protectGraphs({ workspace: { store }, options }: Write, prefixes: readonly string[]): void {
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
