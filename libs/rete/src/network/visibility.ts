import {
  IntList,
  iriTerm,
  NO_ROW,
  NO_TERM,
  OWL,
  RDF,
  RDFS,
  TermKind,
  TripleFlag,
  TripleScan,
  XSD,
  type QuadStore,
  type Row,
  type TermId,
} from '#rdf';
import { HIDDEN } from '../program.js';
import { UNIT } from '../tuples.js';
import { distinct } from './distinct.js';
import { FactState, LIVE } from './facts.js';
import type { WorkingMemory } from './working-memory.js';

const { Inferred, Held, Passing } = TripleFlag;
const OWN_FLAGS = Inferred | Held | Passing;
const { Given, Internal } = FactState;
const VOCABULARIES = [RDF, RDFS, OWL, XSD].map((namespace) => `<${namespace}`);
/** The byte at which an IRI of those vocabularies has the `3` of `www.w3.org`. */
const W3_MARK_AT = '<http://www.w'.length;
const W3_MARK = '3'.charCodeAt(0);

/** Decides which deductions readers see, and keeps the store's flags in step. The rest are only held. */
export class Visibility {
  /** Whether to hide what a regime says of everything, and what it says of its own vocabulary. */
  private hidesTrivia = false;
  private isStale = false;

  private readonly hidden: TermId;
  private readonly unit: TermId;
  private readonly subClassOf: TermId;
  private readonly topClasses: readonly TermId[];
  private readonly reflexiveProperties: readonly TermId[];
  private readonly newlyHiddenOrShown = new IntList();

  constructor(
    private readonly store: QuadStore,
    private readonly network: WorkingMemory,
  ) {
    const iri = (text: string): TermId => network.constant(iriTerm(text));
    this.hidden = network.constant(HIDDEN);
    this.unit = network.constant(UNIT);
    this.subClassOf = iri(`${RDFS}subClassOf`);
    this.topClasses = [`${RDFS}Resource`, `${OWL}Thing`].map(iri);
    this.reflexiveProperties = [
      this.subClassOf,
      ...[`${RDFS}subPropertyOf`, `${OWL}sameAs`, `${OWL}equivalentClass`, `${OWL}equivalentProperty`].map(
        iri,
      ),
    ];
    network.listeners.set(this.hidden, (row) => this.newlyHiddenOrShown.push(store.triples.subject(row)));
  }

  /** Whether the row is an ordinary triple that is kept from readers. */
  conceals(row: Row): boolean {
    return (this.store.flags.get(row) & Held) !== 0 && !this.network.facts.has(row, Internal);
  }

  publish(row: Row): void {
    const { flags } = this.store;
    const state = this.network.facts.states[row];
    let wanted = 0;
    if (state & FactState.Passing) wanted = Passing;
    else if (state & LIVE) {
      if (state & Internal) wanted = Held;
      else if ((state & Given) === 0) wanted = this.isVisible(row) ? Inferred : Held;
    }
    const current = flags.get(row);
    if ((current & OWN_FLAGS) !== wanted) flags.set(row, (current & ~OWN_FLAGS) | wanted);
  }

  /** For a new row that may never come to hold. The store only reclaims a row whose flags have been set. */
  touch(row: Row): void {
    this.store.flags.set(row, this.store.flags.get(row));
  }

  setHidesTrivia(hidesTrivia: boolean): void {
    this.isStale ||= hidesTrivia !== this.hidesTrivia;
    this.hidesTrivia = hidesTrivia;
  }

  /** Once the facts have settled: publishes again the rows that a change to what is hidden may affect. */
  catchUp(): void {
    if (this.isStale) {
      const { limit } = this.store.triples.rows;
      this.network.facts.reserve(limit);
      for (let row = 1; row < limit; row++) this.publish(row);
      this.isStale = false;
    }
    const { items, length } = this.newlyHiddenOrShown;
    if (length === 0) return;
    const scan = new TripleScan(this.store.triples);
    for (const term of distinct(items.subarray(0, length))) {
      for (const place of [0, 1, 2]) {
        const [subject, predicate, object] = [NO_TERM, NO_TERM, NO_TERM].with(place, term);
        for (let row = scan.first(subject, predicate, object); row !== NO_ROW; row = scan.next(row)) {
          this.publish(row);
        }
      }
    }
    this.newlyHiddenOrShown.clear();
  }

  private isVisible(row: Row): boolean {
    const { triples, dictionary } = this.store;
    const subject = triples.subject(row);
    const predicate = triples.predicate(row);
    const object = triples.object(row);
    const objectKind = dictionary.kind(object);
    if (!isResource(dictionary.kind(subject)) || dictionary.kind(predicate) !== TermKind.Iri) return false;
    if (objectKind !== TermKind.Literal && !isResource(objectKind)) return false;
    if (this.hidesTrivia && this.isTrivial(subject, predicate, object)) return false;
    return (
      triples.byPredicate.size(this.hidden) === 0 ||
      [subject, predicate, object].every(
        (term) => this.network.liveRow(term, this.hidden, this.unit) === NO_ROW,
      )
    );
  }

  private isTrivial(subject: TermId, predicate: TermId, object: TermId): boolean {
    if (subject === object && this.reflexiveProperties.includes(predicate)) return true;
    const classifies = predicate === this.network.rdfType || predicate === this.subClassOf;
    if (classifies && this.topClasses.includes(object)) return true;
    return this.isVocabulary(subject);
  }

  private isVocabulary(term: TermId): boolean {
    const { dictionary } = this.store;
    if (dictionary.byteAt(term, W3_MARK_AT) !== W3_MARK) return false;
    const text = dictionary.text(term);
    return VOCABULARIES.some((start) => text.startsWith(start));
  }
}

function isResource(kind: number): boolean {
  return kind === TermKind.Iri || kind === TermKind.Blank;
}
