/** A shape is a kind of small change, beside data that can be made at any size. */
import { iriTerm, RDF_TYPE, typedTerm, XSD } from '#rdf';
import type { Regime } from '#rete';
import type { Triple } from '../measurement.js';

export interface Change {
  readonly deleted?: readonly Triple[];
  readonly added?: readonly Triple[];
  readonly clock?: string;
  /** Replaces a second rule file. */
  readonly rules?: string;
}

export interface Shape {
  readonly name: string;
  /** The smaller of the two sizes. The other is ten times that. */
  readonly size: number;
  readonly regime?: Regime;
  readonly syntax?: 'n3';
  /** With the prefix `:` for `term`'s namespace. */
  rules(size: number): string;
  data(size: number): Iterable<Triple>;
  /** A change that comes first, and is not timed. */
  setUp?(size: number): Change;
  /** The steps count from 0, and each follows the one before. */
  change(size: number, step: number): Change;
  /** How many deductions each change must alter. With `grows`, times are compared for each that it alters. */
  readonly alters: number | 'grows';
}

export const NAMESPACE = 'urn:example:shape:';
/** The clock before the first change. */
export const START = Date.UTC(2030, 0, 1);
export const A = RDF_TYPE;

export const term = (name: string, index: number | '' = ''): string => iriTerm(NAMESPACE + name + index);
export const integer = (value: number): string => typedTerm(String(value), `${XSD}integer`);
export const sparql = (query: string): string => `(\\\\\\sparql ${query} \\\\\\sparql)`;
/** So many seconds after the start. */
export const time = (seconds: number): string => new Date(START + seconds * 1000).toISOString();
export const dateTime = (seconds: number): string => typedTerm(time(seconds), `${XSD}dateTime`);

export function* times(count: number, make: (index: number) => readonly Triple[]): Generator<Triple> {
  for (let index = 0; index < count; index++) yield* make(index);
}

/** Adds the triples at an even step, and deletes them at the next. */
export function toggle(step: number, triples: readonly Triple[]): Change {
  return step % 2 === 0 ? { added: triples } : { deleted: triples };
}

/** Goes from `first` to `second` at an even step, and back at the next. */
export function swap(step: number, first: readonly Triple[], second: readonly Triple[]): Change {
  return step % 2 === 0 ? { deleted: first, added: second } : { deleted: second, added: first };
}
