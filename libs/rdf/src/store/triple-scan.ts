import type { Chains } from './chains.js';
import { NO_TERM, type TermId } from './dictionary.js';
import { NO_ROW, type Row } from './rows.js';
import type { TripleTable } from './triple-table.js';

/** How a scan moves on: not at all, through a group, along a whole chain, or over every row. */
type Walk = 'one' | 'group' | 'chain' | 'table';

/** Walks the rows that match a pattern, by the narrowest index. One scan serves many patterns in turn. */
export class TripleScan {
  private walk: Walk = 'one';
  private chains: Chains;
  private subject = NO_TERM;
  private predicate = NO_TERM;
  private object = NO_TERM;

  constructor(private readonly triples: TripleTable) {
    this.chains = triples.byPredicate;
  }

  /** The first row that matches. `NO_TERM` matches any term. */
  first(subject: TermId, predicate: TermId, object: TermId): Row {
    const { triples } = this;
    const { bySubject, byObject } = triples;
    this.subject = subject;
    this.predicate = predicate;
    this.object = object;
    if (subject === NO_TERM && object === NO_TERM) {
      if (predicate !== NO_TERM) return this.startChain(triples.byPredicate, predicate);
      this.walk = 'table';
      return this.next(NO_ROW);
    }
    if (predicate === NO_TERM) {
      const useSubject =
        object === NO_TERM ||
        (subject !== NO_TERM && bySubject.chains.size(subject) <= byObject.chains.size(object));
      return useSubject
        ? this.startChain(bySubject.chains, subject)
        : this.startChain(byObject.chains, object);
    }
    if (subject !== NO_TERM && object !== NO_TERM) {
      this.walk = 'one';
      return triples.find(subject, predicate, object);
    }
    const index = subject === NO_TERM ? byObject : bySubject;
    this.walk = 'group';
    this.chains = index.chains;
    return index.group(subject || object, predicate);
  }

  /** The match after `row`, which must still be in the table. */
  next(row: Row): Row {
    const { triples } = this;
    switch (this.walk) {
      case 'one':
        return NO_ROW;
      case 'group':
        row = this.chains.next(row);
        return triples.predicate(row) === this.predicate ? row : NO_ROW;
      case 'chain':
        return this.matchFrom(this.chains.next(row));
      case 'table':
        while (++row < triples.rows.limit) if (triples.subject(row) !== NO_TERM) return row;
        return NO_ROW;
    }
  }

  private startChain(chains: Chains, key: TermId): Row {
    this.walk = 'chain';
    this.chains = chains;
    return this.matchFrom(chains.first(key));
  }

  /** A chain fixes one term, so a pattern with both a subject and an object has another to check. */
  private matchFrom(row: Row): Row {
    const { triples, subject, object } = this;
    if (subject === NO_TERM || object === NO_TERM) return row;
    while (row !== NO_ROW && (triples.subject(row) !== subject || triples.object(row) !== object)) {
      row = this.chains.next(row);
    }
    return row;
  }
}
