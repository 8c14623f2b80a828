import { Chains } from './chains.js';
import { NO_TERM, type Dictionary, type TermId } from './dictionary.js';
import { NodeIndex } from './node-index.js';
import { RowHash } from './row-hash.js';
import { NO_ROW, Rows, type Row } from './rows.js';

const SUBJECT = 0;
const PREDICATE = 1;
const OBJECT = 2;
const WIDTH = 3;

/**
 * Distinct triples, indexed for every pattern. Each row retains its terms.
 * Inserting never disturbs a scan in progress; removing disturbs only one that stands on that row.
 */
export class TripleTable {
  readonly rows = new Rows(WIDTH);
  readonly bySubject = new NodeIndex(this.rows, SUBJECT, PREDICATE);
  readonly byObject = new NodeIndex(this.rows, OBJECT, PREDICATE);
  readonly byPredicate = new Chains();
  private readonly byTriple = new RowHash(this.rows, SUBJECT, PREDICATE, OBJECT);

  constructor(private readonly dictionary: Dictionary) {}

  get byteSize(): number {
    const parts = [this.rows, this.bySubject, this.byObject, this.byPredicate, this.byTriple];
    return parts.reduce((sum, part) => sum + part.byteSize, 0);
  }

  subject(row: Row): TermId {
    return this.rows.cells[row * WIDTH + SUBJECT];
  }

  predicate(row: Row): TermId {
    return this.rows.cells[row * WIDTH + PREDICATE];
  }

  object(row: Row): TermId {
    return this.rows.cells[row * WIDTH + OBJECT];
  }

  find(subject: TermId, predicate: TermId, object: TermId): Row {
    return this.byTriple.find(subject, predicate, object);
  }

  /** The triple's row, made if it has none. */
  ensure(subject: TermId, predicate: TermId, object: TermId): Row {
    const slot = this.byTriple.probe(subject, predicate, object);
    return this.byTriple.rowAt(slot) || this.insert(subject, predicate, object, slot);
  }

  remove(row: Row): void {
    const subject = this.subject(row);
    const predicate = this.predicate(row);
    const object = this.object(row);
    this.byTriple.vacate(this.byTriple.probe(subject, predicate, object));
    this.bySubject.remove(subject, predicate, row);
    this.byObject.remove(object, predicate, row);
    this.byPredicate.remove(predicate, row);
    this.rows.free(row);
    this.dictionary.release(subject);
    this.dictionary.release(predicate);
    this.dictionary.release(object);
  }

  /** How many rows a scan for this pattern visits: exact, except for a subject and an object alone. */
  count(subject: TermId, predicate: TermId, object: TermId): number {
    const { bySubject, byObject } = this;
    if (predicate !== NO_TERM) {
      if (subject === NO_TERM && object === NO_TERM) return this.byPredicate.size(predicate);
      if (subject === NO_TERM) return byObject.groupSize(byObject.group(object, predicate));
      if (object === NO_TERM) return bySubject.groupSize(bySubject.group(subject, predicate));
      return this.find(subject, predicate, object) === NO_ROW ? 0 : 1;
    }
    return Math.min(
      subject === NO_TERM ? this.rows.size : bySubject.chains.size(subject),
      object === NO_TERM ? this.rows.size : byObject.chains.size(object),
    );
  }

  private insert(subject: TermId, predicate: TermId, object: TermId, slot: number): Row {
    const row = this.rows.allocate();
    const { cells } = this.rows;
    cells[row * WIDTH + SUBJECT] = subject;
    cells[row * WIDTH + PREDICATE] = predicate;
    cells[row * WIDTH + OBJECT] = object;
    this.byTriple.put(slot, row);
    this.bySubject.insert(subject, predicate, row);
    this.byObject.insert(object, predicate, row);
    this.byPredicate.insert(predicate, row, NO_ROW);
    this.dictionary.retain(subject);
    this.dictionary.retain(predicate);
    this.dictionary.retain(object);
    return row;
  }
}
