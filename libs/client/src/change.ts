import { isMisspelling, nameAdvice, type Warning } from '#rdf/portable';
import type { DatasetCore, Quad } from '@rdfjs/types';
import { Store } from 'n3';
import { shown, ValueError } from './errors.js';
import { checkOptions, SAFEGUARDS } from './option-checks.js';
import { checkedLine, isTerm } from './terms.js';

/** One quad or many. */
export type Quads = Quad | Iterable<Quad>;

/** A `Change`, its two sides with deletes going first, or RDF Patch text. */
export type ChangeSource = Change | { readonly delete?: Quads; readonly add?: Quads } | string;

/** A quad of some factories can be iterated too, over its terms. */
export function eachQuad(quads: Quads): Iterable<Quad> {
  if (isTerm(quads)) return [quads];
  if (typeof quads === 'string' ? quads === '' : Symbol.iterator in Object(quads)) return quads;
  throw notQuads(quads);
}

function notQuads(value: unknown): ValueError {
  const advice = 'Give an RDF/JS quad or an iterable of them. Text in an RDF format goes to load().';
  return new ValueError('invalid-change', `${shown(value)} is not a quad. ${advice}`);
}

function lineOf(quad: Quad): string {
  if (typeof quad !== 'object' || !('subject' in Object(quad))) throw notQuads(quad);
  return checkedLine(quad);
}

/** Adds and deletes, to be applied in order as one write. A blank node's label names the stored node. */
export class Change {
  private readonly rows: string[] = [];

  add(quads: Quads): this;
  add(quads: Quads, ...more: unknown[]): this {
    refuseMoreQuads(quads, more);
    return this.append('A', quads);
  }

  delete(quads: Quads): this;
  delete(quads: Quads, ...more: unknown[]): this {
    refuseMoreQuads(quads, more);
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
    this.rows.push(Array.from(eachQuad(quads), (quad) => `${operation} ${lineOf(quad)}\n`).join(''));
    return this;
  }
}

/** Such as `add(one, two)`, which would drop the second. `forEach` hands over more too, but an index or the same again. */
export function refuseMoreQuads(first: Quads, [second]: readonly unknown[]): void {
  if (second !== first && (isTerm(second) || (Array.isArray(second) && second.some(isTerm))))
    throw new ValueError(
      'invalid-change',
      'This takes one argument. Give several quads as one array, and make each with quad().',
    );
}

/** @param warn Hears of the keys that are ignored. */
export function patchText(source: ChangeSource | Quads, warn: (warning: Warning) => void): string {
  if (typeof source === 'string' || source instanceof Change) return source.toString();
  if (typeof source !== 'object' || (source as unknown) === null) throw notAChange(source);
  if (isTerm(source) || Symbol.iterator in source) return new Change().add(source).toString();
  checkSides(source, warn);
  return new Change()
    .delete(source.delete ?? [])
    .add(source.add ?? [])
    .toString();
}

const SIDES = ['add', 'delete'];

function checkSides(source: object, warn: (warning: Warning) => void): void {
  const hasSide = SIDES.some((side) => side in source);
  // A promise or a stream has no keys that would tell.
  if (!hasSide && Object.prototype.toString.call(source) !== '[object Object]') throw notAChange(source);
  if (Symbol.asyncIterator in source) throw notAChange(source);
  const strays = Object.entries(source).filter(([key, value]) => !SIDES.includes(key) && value !== undefined);
  if (strays.length === 0) return;
  const isLost = ([key, value]: [string, unknown]): boolean =>
    typeof value === 'string' ? SIDES.some((side) => isMisspelling(key, side)) : holdsQuads(value);
  const lost = hasSide ? strays.find(isLost) : strays[0];
  if (lost) {
    const message = `A change has no key ${shown(lost[0])}, so nothing was written. ${nameAdvice(lost[0], SIDES)}`;
    throw new ValueError('invalid-change', message);
  }
  checkOptions(Object.fromEntries(strays), { known: SIDES, decisive: SAFEGUARDS }).forEach(warn);
}

function holdsQuads(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (!(Symbol.iterator in value) || isTerm(value)) return 'subject' in value && 'predicate' in value;
  const [first] = value as Iterable<unknown>;
  return holdsQuads(first);
}

function notAChange(value: unknown): ValueError {
  const advice =
    'Give quads, { add, delete }, a Change or RDF Patch text. Await a promise, and collect a stream, first.';
  return new ValueError('invalid-change', `${shown(value)} is not a change. ${advice}`);
}
