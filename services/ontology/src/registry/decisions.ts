/** The registry's rules: the change that a request makes to a given state, or why it is refused. */
import { CORE_PREFIXES, CorollaryError, quadLine, type TextQuad } from '#rdf';
import { contributionOf, prefixTerm } from './contribution.js';
import { checkMerge, mergedContext } from './merged-context.js';
import type { Contributor, Ontology, RegistryChange, Vocabulary } from './model.js';
import type { Sources } from './owl.js';
import type { Registration } from './registration.js';

const CORE = new Map(Object.entries(CORE_PREFIXES));

/** The first change of every registry. */
export function founding(): RegistryChange {
  const core = [...CORE].map(([prefix, namespace]) => {
    const contribution = {
      terms: [prefixTerm({ prefix, namespace })],
      urls: [],
      documents: {},
      defaults: [],
    };
    return { prefix, namespace, triples: [], contribution };
  });
  return change([], [], core);
}

/** The ontologies that a registration takes the place of. */
export function replacedBy(
  { prefix, namespace, overwrite }: Registration,
  current: readonly Vocabulary[],
): Vocabulary[] {
  const holders = current.filter((held) => held.prefix === prefix || held.namespace === namespace);
  for (const held of holders) {
    const isSame = held.prefix === prefix && held.namespace === namespace;
    if (CORE.has(held.prefix) && !isSame) throw coreVocabulary(held);
    if (overwrite) continue;
    throw new CorollaryError(
      'conflict',
      held.prefix === prefix ? 'prefix-taken' : 'namespace-taken',
      `The prefix "${held.prefix}" is already registered for <${held.namespace}>. Send "overwrite": true to replace it.`,
    );
  }
  return holders;
}

export async function registering(
  registration: Registration,
  triples: readonly TextQuad[],
  current: readonly Contributor[],
  sources: Sources,
): Promise<RegistryChange> {
  const replaced = replacedBy(registration, current);
  const others = current.filter((held) => !replaced.includes(held));
  const { prefix, namespace, owl, jsonldContext } = registration;
  const contribution = await contributionOf(registration, triples, others, sources);
  const ontology = { prefix, namespace, owl, jsonldContext, triples: triples.map(quadLine), contribution };
  await checkMerge(others, ontology);
  return change(others, replaced, [ontology]);
}

export function removing(prefix: string, current: readonly Contributor[]): RegistryChange {
  const removed = current.find((held) => held.prefix === prefix);
  if (!removed) throw unknownOntology(prefix);
  if (CORE.has(prefix)) throw coreVocabulary(removed);
  return change(
    current.filter((held) => held !== removed),
    [removed],
    [],
  );
}

export function unknownOntology(prefix: string): CorollaryError {
  const message = `No ontology has the prefix ${JSON.stringify(prefix)}. GET /$/ontologies lists them.`;
  return new CorollaryError('not-found', 'unknown-ontology', message);
}

function coreVocabulary({ prefix, namespace }: Vocabulary): CorollaryError {
  const message = `The prefix "${prefix}" always stands for the core vocabulary <${namespace}>. Use another prefix and namespace.`;
  return new CorollaryError('conflict', 'core-vocabulary', message);
}

function change(
  kept: readonly Contributor[],
  removed: readonly Vocabulary[],
  registered: readonly Ontology[],
): RegistryChange {
  return {
    time: new Date().toISOString(),
    removed: removed.map(({ prefix }) => prefix),
    registered,
    context: mergedContext([...kept, ...registered]),
  };
}
