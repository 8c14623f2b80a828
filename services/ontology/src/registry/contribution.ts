/**
 * Decides what a registration adds to the merged context.
 *
 * A name keeps the meaning that it got first. What the registration states (its prefix, and the terms of its
 * context) is refused if it gives a name another. What we make up ourselves gives way instead.
 */
import {
  CorollaryError,
  decodeText,
  endsInDelimiter,
  resolveContext,
  type Fetcher,
  type Json,
  type JsonObject,
  type TextQuad,
} from '#rdf';
import { generateTerms } from './generated-terms.js';
import { meaningOf } from './merged-context.js';
import {
  idOf,
  type Contribution,
  type Contributor,
  type Definition,
  type Term,
  type Vocabulary,
} from './model.js';
import type { Sources } from './owl.js';
import { contextParts, type Registration } from './registration.js';

interface Claim {
  readonly owner: string;
  readonly term: Term;
}

export function prefixTerm({ prefix, namespace }: Vocabulary): Term {
  const definition = endsInDelimiter(namespace) ? namespace : { '@id': namespace, '@prefix': true };
  return { name: prefix, definition, source: 'prefix' };
}

export async function contributionOf(
  registration: Registration,
  triples: readonly TextQuad[],
  others: readonly Contributor[],
  sources: Sources,
): Promise<Contribution> {
  const claims = claimsOf(others);
  const stated = await statedContext(registration, others, sources);
  const terms = new Map(stated.terms.map((term) => [term.name, term]));
  const vocabularies = new Map(
    [...others, registration].map((vocabulary) => [vocabulary.prefix, vocabulary]),
  );
  for (const term of stated.terms) {
    const claim = claims.get(term.name);
    const vocabulary = vocabularies.get(term.name);
    if (vocabulary && idOf(term.definition) !== vocabulary.namespace) {
      throw conflict(registration.prefix, term, { owner: vocabulary.prefix, term: prefixTerm(vocabulary) });
    }
    if (claim && meaningOf(claim.term.definition) !== meaningOf(term.definition)) {
      throw conflict(registration.prefix, term, claim);
    }
  }

  const addIfFree = (term: Term): boolean => {
    const held = terms.get(term.name) ?? claims.get(term.name)?.term;
    const isFree = held ? meaningOf(held.definition) === meaningOf(term.definition) : true;
    if (isFree && !terms.has(term.name)) terms.set(term.name, term);
    return isFree;
  };
  const prefix = prefixTerm(registration);
  const claim = claims.get(prefix.name);
  if (claim && claim.term.source !== 'generated' && idOf(claim.term.definition) !== registration.namespace) {
    throw conflict(registration.prefix, prefix, claim);
  }
  const hasPrefix = addIfFree(prefix);

  if (registration.jsonldContext === undefined) {
    for (const [name, definition] of generateTerms(registration.namespace, triples)) {
      if (!vocabularies.has(name) && addIfFree({ name, definition, source: 'generated' })) continue;
      // The prefix alone abbreviates it, unless there is a type of value to state.
      if (hasPrefix && typeof definition !== 'string') {
        addIfFree({ name: `${prefix.name}:${name}`, definition, source: 'generated' });
      }
    }
  }
  return { ...stated, terms: [...terms.values()] };
}

/** Who holds each name. One who stated it counts before one for whom it was generated. */
function claimsOf(contributors: readonly Contributor[]): Map<string, Claim> {
  const claims = new Map<string, Claim>();
  for (const { prefix: owner, contribution } of contributors) {
    for (const term of contribution.terms) {
      if ((claims.get(term.name)?.term.source ?? 'generated') === 'generated')
        claims.set(term.name, { owner, term });
    }
  }
  return claims;
}

/** The registration's own context, which may use the registered prefixes without declaring them. */
async function statedContext(
  registration: Registration,
  others: readonly Contributor[],
  { fetch, limits }: Sources,
): Promise<Contribution> {
  const parts = contextParts(registration.jsonldContext ?? []);
  const urls = parts.filter((part) => typeof part === 'string');
  const inline = JSON.stringify(parts.filter((part) => typeof part !== 'string'));
  const borrowed = [...others, registration]
    .filter(({ prefix }) => inline.includes(`"${prefix}:`) && !inline.includes(`"${prefix}://`))
    .map(prefixTerm);
  const prelude = Object.fromEntries(borrowed.map(({ name, definition }) => [name, definition]));

  const known = new Map(others.flatMap(({ contribution }) => Object.entries(contribution.documents)));
  const documents = new Map<string, string>();
  const recording: Fetcher = async (url, init) => {
    let text = documents.get(url) ?? known.get(url);
    if (text === undefined) {
      const response = await fetch(url, init);
      if (!response.ok) return response;
      text = await decodeText(response.body ?? [], { limits });
    }
    documents.set(url, text);
    return new Response(text);
  };
  const remote = await resolveContext(urls, { fetch: recording, limits });
  const whole = await resolveContext([prelude, ...parts], { fetch: recording, limits });

  const terms = [...whole.terms].map(([name, resolved]): Term => {
    const definition = withDefaults(resolved, whole.defaults);
    return { name, definition, source: isSame(definition, remote.terms.get(name)) ? 'remote' : 'inline' };
  });
  return { terms, urls, documents: Object.fromEntries(documents), defaults: Object.keys(remote.defaults) };
}

function isSame(a: Definition, b: Definition | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** A default language or direction would reach the terms of other ontologies, so it moves into each of its own. */
function withDefaults(definition: Definition, defaults: JsonObject): Definition {
  const textual = Object.entries<Json>(defaults).filter(([keyword]) => keyword !== '@vocab');
  const expanded = typeof definition === 'string' ? { '@id': definition } : definition;
  const id = expanded['@id'];
  const holdsText =
    typeof id === 'string' && !id.startsWith('@') && !endsInDelimiter(id) && !('@type' in expanded);
  return textual.length > 0 && holdsText ? { ...Object.fromEntries(textual), ...expanded } : definition;
}

function conflict(prefix: string, term: Term, { owner, term: held }: Claim): CorollaryError {
  const isProtected = typeof held.definition !== 'string' && held.definition['@protected'] === true;
  const advice =
    held.source === 'generated'
      ? `Rename it, or overwrite "${owner}" with "jsonldContext": {} to drop the terms generated from its OWL.`
      : `Rename it, or change or remove "${owner}".`;
  return new CorollaryError(
    'conflict',
    'context-conflict',
    `The ontology "${prefix}" defines "${term.name}" as ${JSON.stringify(term.definition)}, but the ontology ` +
      `"${owner}" ${isProtected ? 'protects' : 'has'} it as ${JSON.stringify(held.definition)}. ${advice}`,
  );
}
