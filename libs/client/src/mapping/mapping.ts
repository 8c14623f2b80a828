import type { NamedNode, Quad } from '@rdfjs/types';
import { warnOfOptions } from '../option-checks.js';
import { iriOption, namedNode } from '../terms.js';
import type { Codec } from './codecs.js';
import type { AnyMapping, Field } from './fields.js';
import { ObjectReader } from './object-reader.js';
import { ObjectWriter } from './object-writer.js';

/** How a value is held. A function lets a mapping name itself, or one that is defined later. */
export type Target<T> = Codec<T> | Mapping<T & object> | (() => Mapping<T & object>);

/** How one property of an object is held. `T` is the property's type. */
export interface Property<T> {
  readonly predicate: NamedNode;
  readonly shape: 'one' | 'optional' | 'many' | 'list';
  /** Never set. It makes the compiler compare `T` with the object's type. */
  readonly type?: (value: T) => T;
  /** @internal */
  readonly target: Target<unknown>;
}

export interface MappingDefinition<T extends object> {
  /** Written as `rdf:type`. It is how all objects of the mapping are found. */
  readonly type?: NamedNode;
  /** Every property but `id`, which is the object's IRI, and methods. `null` leaves one out. */
  readonly properties: {
    readonly [
      Key in keyof T & string as Key extends 'id'
        ? never
        : T[Key] extends (...parameters: never[]) => unknown
          ? never
          : Key
    ]: Property<T[Key]> | null;
  };
  /** The IRI of an object that has no `id`. Without this, such an object is a blank node. */
  readonly identify?: (object: T) => string;
  /** Makes the empty object that reading fills, such as an instance of a class. */
  readonly create?: () => T;
}

/** Turns objects of one type into RDF, and back. */
export class Mapping<T extends object> {
  /** @internal */
  readonly untyped: AnyMapping;

  /** @internal */
  constructor(definition: MappingDefinition<T>) {
    warnOfOptions(definition, ['type', 'properties', 'identify', 'create'], ['identify']);
    const { type, properties, identify, create } = definition;
    let fields: Field[] | undefined;
    this.untyped = {
      type,
      get fields() {
        return (fields ??= Object.entries(properties as Record<string, Property<unknown> | null>).flatMap(
          fieldOf,
        ));
      },
      identify: (object) => identify?.(object as T),
      create: () => create?.() ?? {},
    };
  }

  /** The triples of these objects, and of all that they reach. */
  toQuads(objects: T | readonly T[]): Quad[] {
    return new ObjectWriter(this.untyped, [objects].flat() as T[]).quads;
  }

  /** The object with this IRI, if the quads say anything of it. Graphs are not told apart. */
  fromQuads(quads: Iterable<Quad>, id: string | NamedNode): T | undefined {
    return new ObjectReader(quads).one(this.untyped, namedNode(iriOption(id))) as T | undefined;
  }

  /** Every object that has the mapping's `type`. */
  allFromQuads(quads: Iterable<Quad>): T[] {
    return new ObjectReader(quads).all(this.untyped) as T[];
  }
}

function fieldOf([key, property]: [string, Property<unknown> | null]): Field[] {
  if (!property) return [];
  const { predicate, shape } = property;
  const target = typeof property.target === 'function' ? property.target() : property.target;
  return [{ key, predicate, shape, target: target instanceof Mapping ? target.untyped : target }];
}

export function mapping<T extends object>(definition: MappingDefinition<T>): Mapping<T> {
  return new Mapping(definition);
}

function property<T>(shape: Field['shape'], predicate: NamedNode, target: unknown): Property<T> {
  return { shape, predicate, target: target as Target<unknown> };
}

/** Exactly one value. */
export function one<T>(predicate: NamedNode, target: Target<T>): Property<T> {
  return property('one', predicate, target);
}

/** At most one value. */
export function optional<T>(predicate: NamedNode, target: Target<T>): Property<T | undefined> {
  return property('optional', predicate, target);
}

/** A triple for each value, so neither order nor repeats are kept. */
export function many<T>(predicate: NamedNode, target: Target<T>): Property<T[]> {
  return property('many', predicate, target);
}

/** An RDF list, which keeps order and repeats. */
export function list<T>(predicate: NamedNode, target: Target<T>): Property<T[]> {
  return property('list', predicate, target);
}
