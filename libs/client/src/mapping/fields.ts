import type { NamedNode } from '@rdfjs/types';
import type { Codec } from './codecs.js';

/** A property with its target looked up. */
export interface Field {
  readonly key: string;
  readonly predicate: NamedNode;
  readonly shape: 'one' | 'optional' | 'many' | 'list';
  readonly target: Codec<unknown> | AnyMapping;
}

/** What reading and writing need of a mapping, whatever its type. */
export interface AnyMapping {
  readonly type: NamedNode | undefined;
  readonly fields: readonly Field[];
  identify(object: object): string | undefined;
  create(): object;
}
