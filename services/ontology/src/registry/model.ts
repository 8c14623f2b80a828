/**
 * What the registry's stream holds. A change carries everything that was decided or fetched for it, so replaying
 * needs no network and gives the same result in every release.
 */
import type { DocumentChange, UseChange } from '#events';
import type { Json, JsonObject } from '#rdf';

/** A JSON-LD term definition, with full IRIs. */
export type Definition = string | JsonObject;

export interface Term {
  readonly name: string;
  readonly definition: Definition;
  /** A context that is cited by URL, one that was given in place, the prefix itself, or the OWL. */
  readonly source: 'remote' | 'inline' | 'prefix' | 'generated';
}

/** What an ontology adds to the merged context. It depends on no other ontology, so any of them can be removed. */
export interface Contribution {
  readonly terms: readonly Term[];
  /** The contexts that it cites. */
  readonly urls: readonly string[];
  /** The text of each context that was fetched for it, by URL. */
  readonly documents: Readonly<Record<string, string>>;
  /** The keywords, such as `@vocab`, that the cited contexts set for all terms. */
  readonly defaults: readonly string[];
}

export interface Vocabulary {
  readonly prefix: string;
  readonly namespace: string;
}

export interface Contributor extends Vocabulary {
  readonly contribution: Contribution;
}

export interface Ontology extends Contributor {
  /** As registered: RDF text or a URL. */
  readonly owl?: string;
  /** As registered. */
  readonly jsonldContext?: Json;
  /** The statements of `owl`, as lines of N-Triples. */
  readonly triples: readonly string[];
}

export interface ContextVersion {
  /** A hash of the document. */
  readonly id: string;
  readonly document: string;
}

/** Removals come first. An overwrite is a removal and a registration. */
export interface RegistryChange {
  readonly time: string;
  readonly removed: readonly string[];
  readonly registered: readonly Ontology[];
  /** The merged context after the change. */
  readonly context: ContextVersion;
}

export type RegistryMessage = RegistryChange | DocumentChange | UseChange;

export function idOf(definition: Definition): Json | undefined {
  return typeof definition === 'string' ? definition : definition['@id'];
}
