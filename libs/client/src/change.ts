import type { DatasetCore, Quad } from '@rdfjs/types';
import { Store } from 'n3';
import { checkedLine, isTerm } from './terms.js';

/** One quad or many. */
export type Quads = Quad | Iterable<Quad>;

/** A `Change`, its two sides with deletes going first, or RDF Patch text. */
export type ChangeSource = Change | { readonly delete?: Quads; readonly add?: Quads } | string;

/** A quad of some factories can be iterated too, over its terms. */
export function eachQuad(quads: Quads): Iterable<Quad> {
  return isTerm(quads) ? [quads] : quads;
}

/** Adds and deletes, to be applied in order as one write. A blank node's label names the stored node. */
export class Change {
  private readonly rows: string[] = [];

  add(quads: Quads): this {
    return this.append('A', quads);
  }

  delete(quads: Quads): this {
    return this.append('D', quads);
  }

  /** An RDF/JS dataset of these quads. What is added to it or deleted from it joins this change. */
  track(quads: Iterable<Quad> = []): DatasetCore {
    const store: DatasetCore = new Store([...quads]);
    const tracked: DatasetCore = {
      get size() {
        return store.size;
      },
      add: (quad) => {
        this.add(quad);
        store.add(quad);
        return tracked;
      },
      delete: (quad) => {
        this.delete(quad);
        store.delete(quad);
        return tracked;
      },
      has: (quad) => store.has(quad),
      match: (...pattern) => new Store([...store.match(...pattern)]),
      [Symbol.iterator]: () => store[Symbol.iterator](),
    };
    return tracked;
  }

  /** As RDF Patch. */
  toString(): string {
    return `TX .\n${this.rows.join('')}TC .\n`;
  }

  /** A bad quad leaves the change as it was. */
  private append(operation: 'A' | 'D', quads: Quads): this {
    this.rows.push(Array.from(eachQuad(quads), (quad) => `${operation} ${checkedLine(quad)}\n`).join(''));
    return this;
  }
}

export function patchText(source: ChangeSource): string {
  if (typeof source === 'string' || source instanceof Change) return source.toString();
  return new Change()
    .delete(source.delete ?? [])
    .add(source.add ?? [])
    .toString();
}
