import type { NamedNode } from '@rdfjs/types';
import type { Parameter } from './sparql.js';

export interface ConnectOptions {
  /** Sent as Bearer. A function is asked before each request. */
  readonly token?: string | (() => string | undefined | Promise<string | undefined>);
  /** For Basic or Digest. They may also be in the URL. */
  readonly username?: string;
  readonly password?: string;
  /** By default, the server's challenge decides. `basic` saves that round trip; `digest` never sends the password. */
  readonly scheme?: 'basic' | 'digest';
  readonly headers?: Readonly<Record<string, string>>;
  /** How often a request that is safe to repeat is tried again. 5 by default. */
  readonly retries?: number;
  /** Replaces the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface CallOptions {
  readonly signal?: AbortSignal;
}

export interface SparqlOptions extends CallOptions {
  /** Values for the variables of these names. */
  readonly parameters?: Readonly<Record<string, Parameter>>;
  /** `false` hides deductions. */
  readonly infer?: boolean;
  readonly defaultGraphs?: readonly (string | NamedNode)[];
  readonly namedGraphs?: readonly (string | NamedNode)[];
}

export interface QueryOptions extends SparqlOptions {
  /** In seconds, for the server to keep to. */
  readonly timeout?: number;
}

export interface WriteOptions extends CallOptions {
  /** Makes a repeat by the caller safe too. By default each call has a random one. */
  readonly idempotencyKey?: string;
  /** Refuse the write if the dataset changed after this revision. */
  readonly ifRevision?: number;
}

export interface UpdateOptions extends SparqlOptions, WriteOptions {
  readonly base?: string;
}

/** A graph's IRI, or `default`. */
export type GraphName = string | NamedNode;

export interface FetchOptions extends CallOptions {
  /** By default, the whole dataset. */
  readonly graph?: GraphName;
  /** `true` adds the deductions. */
  readonly infer?: boolean;
}

export interface UploadOptions extends WriteOptions {
  /** Hears how many bytes have been sent. A repeat starts again from 0. */
  readonly onProgress?: (bytes: number) => void;
}

export interface LoadOptions extends UploadOptions {
  /** By default, the graphs that the content names. */
  readonly graph?: GraphName;
  /** By default, what a `File`'s name or a `Blob`'s type tells, or else Turtle. */
  readonly mediaType?: string;
  /** Empty the graph, or the dataset, first. */
  readonly replace?: boolean;
  readonly base?: string;
  /** For N-Triples and N-Quads: load the good lines, and list the others in the receipt. */
  readonly skipInvalid?: boolean;
}
