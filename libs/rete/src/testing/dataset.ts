import { Parser } from 'n3';
import { CORE_PREFIXES, DEFAULT_GRAPH, INFERRED_GRAPH, QuadStore, termText, TripleFlag } from '#rdf';
import {
  parseRules,
  Reasoner,
  type BudgetLimits,
  type ParseRulesOptions,
  type ReasonerOptions,
} from '../index.js';

export const EG = 'urn:example:test:';
export const PREFIXES = { '': EG, eg: EG, ...CORE_PREFIXES };
const PROLOGUE = Object.entries(PREFIXES)
  .map(([name, iri]) => `@prefix ${name}: <${iri}> .`)
  .join('');

export type Triple = readonly [string, string, string];

export function turtle(text: string): Triple[] {
  const quads = new Parser({ blankNodePrefix: '' }).parse(PROLOGUE + text);
  return quads.map(({ subject, predicate, object }) => [
    termText(subject),
    termText(predicate),
    termText(object),
  ]);
}

export const lines = (text: string) =>
  turtle(text)
    .map((triple) => triple.join(' '))
    .sort();

/** A store and its reasoner. Each method that changes it is one transaction. */
export class Dataset {
  readonly reasoner: Reasoner;

  constructor(
    options: ReasonerOptions = {},
    readonly store = new QuadStore(),
  ) {
    this.reasoner = new Reasoner(store, options);
  }

  /** Returns the net change to the deductions, as lines that start with + or -. */
  transact(change: () => void, budget: BudgetLimits = { maxMilliseconds: 30_000 }) {
    this.reasoner.begin(budget);
    try {
      change();
      this.reasoner.settle();
    } catch (error) {
      this.reasoner.rollback();
      throw error;
    }
    const changes = this.pendingChanges();
    this.reasoner.commit();
    return changes;
  }

  pendingChanges() {
    const changes: string[] = [];
    this.store.changes((added, ...ids) => {
      const terms = ids.slice(0, 3).map((id) => this.store.dictionary.text(id));
      if (ids[3] === INFERRED_GRAPH) changes.push(`${added ? '+' : '-'}${terms.join(' ')}`);
    });
    return changes.sort();
  }

  /** Adds or deletes inside the open transaction. */
  write(isPresent: boolean, triple: Triple, graph?: string) {
    const { store } = this;
    const [subject, predicate, object] = triple.map((term) => store.dictionary.intern(term));
    const graphId = graph ? store.dictionary.intern(graph) : DEFAULT_GRAPH;
    if (isPresent) store.add(subject, predicate, object, graphId);
    else store.delete(subject, predicate, object, graphId);
  }

  change(deleted: string, added: string) {
    return this.transact(() => {
      for (const triple of turtle(deleted)) this.write(false, triple);
      for (const triple of turtle(added)) this.write(true, triple);
    });
  }

  add(text: string) {
    return this.change('', text);
  }

  delete(text: string) {
    return this.change(text, '');
  }

  setRules(text: string | undefined, name = 'rules', options: ParseRulesOptions = {}) {
    const rules = text === undefined ? undefined : parseRules(text, { prefixes: PREFIXES, ...options });
    return this.transact(() => this.reasoner.setRules(name, rules));
  }

  triples(flags: number = TripleFlag.Asserted | TripleFlag.Inferred) {
    const { triples, dictionary } = this.store;
    const found: Triple[] = [];
    for (let row = 1; row < triples.rows.limit; row++) {
      if ((this.store.flags.get(row) & flags) === 0) continue;
      found.push([
        dictionary.text(triples.subject(row)),
        dictionary.text(triples.predicate(row)),
        dictionary.text(triples.object(row)),
      ]);
    }
    return found;
  }

  deductions() {
    return this.triples(TripleFlag.Inferred)
      .map((triple) => triple.join(' '))
      .sort();
  }

  holds(text: string) {
    const { triples, dictionary, flags } = this.store;
    return turtle(text).every((triple) => {
      const [subject, predicate, object] = triple.map((term) => dictionary.lookup(term));
      return (
        (flags.get(triples.find(subject, predicate, object)) &
          (TripleFlag.Asserted | TripleFlag.Inferred)) !==
        0
      );
    });
  }
}

export function datasetWith(rules: string, data = '', options: ParseRulesOptions = {}) {
  const dataset = new Dataset();
  dataset.setRules(rules, 'rules', options);
  dataset.add(data);
  return dataset;
}
