/** Finds the live queries that a commit can affect. Each changed triple costs a few look-ups, for any number of them. */
import { NO_TERM, type QuadStore, type TermId } from '#rdf';
import type { PatternKey, Triple } from './patterns.js';

/** The changed triples that match each watched pattern. Nothing in place of too many to be worth following. */
export type Matches = ReadonlyMap<PatternKey, readonly Triple[] | undefined>;

/** The triples that some commits changed in any graph, as far as one query watches them. */
export class Changes {
  constructor(
    private readonly patterns: readonly PatternKey[],
    private readonly commits: readonly Matches[],
  ) {}

  /** Whether running the query again costs less. */
  get areTooMany(): boolean {
    return this.commits.some((matches) => this.patterns.some((key) => matches.has(key) && !matches.get(key)));
  }

  matching(pattern: PatternKey): readonly Triple[] {
    if (this.commits.length === 1) return this.commits[0].get(pattern) ?? [];
    return this.commits.flatMap((matches) => matches.get(pattern) ?? []);
  }

  *all(): Generator<Triple> {
    for (const pattern of this.patterns) yield* this.matching(pattern);
  }
}

interface Watch<Watcher> {
  readonly key: PatternKey;
  /** Retained. */
  readonly ids: readonly TermId[];
  readonly watchers: Set<Watcher>;
}

/** A pattern's changes are too many when they are more than this, and more than this part of the store. */
const MANY_CHANGES = 10_000;
const LARGE_PART = 0.05;

export class Watches<Watcher> {
  private readonly byKey = new Map<PatternKey, Watch<Watcher>>();
  /** By predicate, subject and object, with `NO_TERM` for any. */
  private readonly byIds = new Map<TermId, Map<TermId, Map<TermId, Watch<Watcher>>>>();

  constructor(private readonly store: QuadStore) {}

  add(key: PatternKey, watcher: Watcher): void {
    (this.byKey.get(key) ?? this.create(key)).watchers.add(watcher);
  }

  delete(key: PatternKey, watcher: Watcher): void {
    const watch = this.byKey.get(key);
    if (!watch?.watchers.delete(watcher) || watch.watchers.size > 0) return;
    this.byKey.delete(key);
    const [subject, predicate, object] = watch.ids;
    const bySubject = this.byIds.get(predicate);
    const byObject = bySubject?.get(subject);
    if (byObject?.delete(object) && byObject.size === 0) bySubject?.delete(subject);
    if (bySubject?.size === 0) this.byIds.delete(predicate);
    for (const id of watch.ids) if (id !== NO_TERM) this.store.dictionary.release(id);
  }

  /** Reads the store's open transaction. */
  affected(): { watchers: Set<Watcher>; matches: Matches } {
    const { store, byIds } = this;
    const limit = Math.max(MANY_CHANGES, store.triples.rows.size * LARGE_PART);
    const watchers = new Set<Watcher>();
    const matches = new Map<PatternKey, Triple[] | undefined>();
    const ids = [NO_TERM, NO_TERM, NO_TERM];
    let triple: Triple | undefined;

    const note = (watch: Watch<Watcher> | undefined): void => {
      if (!watch) return;
      if (!matches.has(watch.key)) {
        matches.set(watch.key, []);
        for (const watcher of watch.watchers) watchers.add(watcher);
      }
      const triples = matches.get(watch.key);
      if (!triples) return;
      const { dictionary } = store;
      triple ??= [dictionary.text(ids[0]), dictionary.text(ids[1]), dictionary.text(ids[2])];
      if (triples.push(triple) > limit) matches.set(watch.key, undefined);
    };
    const amongObjects = (byObject: Map<TermId, Watch<Watcher>> | undefined): void => {
      note(byObject?.get(ids[2]));
      note(byObject?.get(NO_TERM));
    };
    const amongSubjects = (bySubject: Map<TermId, Map<TermId, Watch<Watcher>>> | undefined): void => {
      if (!bySubject) return;
      amongObjects(bySubject.get(ids[0]));
      amongObjects(bySubject.get(NO_TERM));
    };
    store.changes((_added, subject, predicate, object) => {
      ids[0] = subject;
      ids[1] = predicate;
      ids[2] = object;
      triple = undefined;
      amongSubjects(byIds.get(predicate));
      amongSubjects(byIds.get(NO_TERM));
    });
    return { watchers, matches };
  }

  private create(key: PatternKey): Watch<Watcher> {
    const { dictionary } = this.store;
    const ids = key.split('\t').map((term) => (term === '' ? NO_TERM : dictionary.intern(term)));
    for (const id of ids) if (id !== NO_TERM) dictionary.retain(id);
    const watch = { key, ids, watchers: new Set<Watcher>() };
    const [subject, predicate, object] = ids;
    const bySubject = this.byIds.get(predicate) ?? new Map<TermId, Map<TermId, Watch<Watcher>>>();
    const byObject = bySubject.get(subject) ?? new Map<TermId, Watch<Watcher>>();
    this.byIds.set(predicate, bySubject.set(subject, byObject.set(object, watch)));
    this.byKey.set(key, watch);
    return watch;
  }
}
