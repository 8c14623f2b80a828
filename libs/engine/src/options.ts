import type { Builtin } from './builtins.js';

/** As a dataset's settings of the same names. */
export interface Settings {
  /** `none` by default. */
  readonly regime?: 'none' | 'rdfs' | 'owl-rl';
  readonly trivia?: boolean;
  /** `true` by default. */
  readonly unionDefaultGraph?: boolean | readonly string[];
  /** `none` by default. */
  readonly validation?: 'none' | 'valid' | 'clean';
  /** For each transaction. By default two million, and four for each triple stored. */
  readonly maxDerived?: number;
  /** For each transaction. No limit by default. */
  readonly maxSeconds?: number;
}

export interface EngineOptions extends Settings {
  /** A rule file in Jena's syntax, which gets the name `rules`. */
  readonly rules?: string;
  /** For rules to call. */
  readonly builtins?: Readonly<Record<string, Builtin>>;
  /** For rules, queries and updates to use undeclared, besides `rdf`, `rdfs`, `owl` and `xsd`. */
  readonly prefixes?: Readonly<Record<string, string>>;
  /** What relative IRIs resolve against. */
  readonly base?: string;
  /** What a rule's `now` reads. It is asked once in each transaction. */
  readonly clock?: () => Date;
  /** Takes the lines of the builtin `print`. By default they go to stderr. */
  readonly print?: (line: string) => void;
  /** The URL prefixes that `SERVICE`, `LOAD` and JSON-LD contexts may reach. None by default. */
  readonly fetchAllow?: readonly string[];
}

/** Text or bytes, gzipped or not, in one piece or as a stream. */
export type Document = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface LoadOptions {
  /** One of these names, or a media type. By default TriG, which takes in Turtle and N-Triples. */
  readonly format?: 'turtle' | 'trig' | 'ntriples' | 'nquads' | 'jsonld' | 'rdfxml' | `${string}/${string}`;
  /** The IRI of a graph for the document's triples. */
  readonly graph?: string;
  readonly base?: string;
}

export interface RuleOptions {
  /** By default Jena's, unless the name ends in `.n3`. */
  readonly syntax?: 'jena' | 'n3';
  /** The text of each file that an `@include` names. */
  readonly includes?: Readonly<Record<string, string>>;
}

export interface ReadOptions {
  /** `false` hides deductions. */
  readonly infer?: boolean;
  readonly signal?: AbortSignal;
}
