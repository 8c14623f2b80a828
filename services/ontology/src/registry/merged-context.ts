import { createHash } from 'node:crypto';
import {
  canonicalJson,
  CorollaryError,
  endsInDelimiter,
  resolveContext,
  type Fetcher,
  type Json,
} from '#rdf';
import type { ContextVersion, Contributor, Definition } from './model.js';

/** Equal for two definitions exactly when they read and write data alike. */
export function meaningOf(definition: Definition): string {
  if (typeof definition === 'string') {
    return meaningOf({ '@id': definition, ...(endsInDelimiter(definition) && { '@prefix': true }) });
  }
  return canonicalJson({ ...definition, '@protected': false });
}

/** The cited contexts as URLs, and then one object with every other term. */
function merge(contributors: readonly Contributor[]): Json {
  const contributions = contributors.map(({ contribution }) => contribution);
  // The defaults of a cited context are switched off: with them, each new term would change what a name means.
  const local = new Map<string, Json>(
    contributions.flatMap(({ defaults }) => defaults.map((keyword) => [keyword, null])),
  );
  for (const { name, definition, source } of contributions.flatMap(({ terms }) => terms)) {
    const protects = typeof definition !== 'string' && '@protected' in definition;
    if (source !== 'remote' && (protects || !local.has(name))) local.set(name, definition);
  }
  const urls = new Set(contributions.flatMap((contribution) => contribution.urls));
  return urls.size === 0 ? Object.fromEntries(local) : [...urls, Object.fromEntries(local)];
}

export function mergedContext(contributors: readonly Contributor[]): ContextVersion {
  const document = `${JSON.stringify({ '@context': merge(contributors) }, undefined, 2)}\n`;
  return { id: createHash('sha256').update(document).digest('hex').slice(0, 32), document };
}

/**
 * Checks that every term means in the merged context what it means alone. Different names can still disturb each
 * other, as when a new prefix captures the scheme of another term's IRI.
 */
export async function checkMerge(others: readonly Contributor[], added: Contributor): Promise<void> {
  const contributors = [...others, added];
  const documents = new Map(
    contributors.flatMap(({ contribution }) => Object.entries(contribution.documents)),
  );
  const fetch: Fetcher = (url) =>
    Promise.resolve(new Response(documents.get(url), { status: documents.has(url) ? 200 : 404 }));
  const refusal = (reason: string, cause?: unknown): CorollaryError =>
    new CorollaryError(
      'conflict',
      'context-conflict',
      `With the ontology "${added.prefix}", ${reason} Change its prefix or its context.`,
      { cause },
    );

  const { terms } = await resolveContext(merge(contributors), { fetch }).catch((error: unknown) => {
    throw error instanceof CorollaryError
      ? refusal(`the merged context would break. ${error.message}`, error)
      : error;
  });
  for (const { prefix, contribution } of contributors) {
    for (const { name, definition } of contribution.terms) {
      const merged = terms.get(name) ?? { '@id': null };
      if (meaningOf(merged) === meaningOf(definition)) continue;
      throw refusal(
        `the term "${name}" of the ontology "${prefix}" would come to mean ${JSON.stringify(merged)}.`,
      );
    }
  }
}
