/**
 * Picks, from many triggers on one kind of fact, those that a fact may satisfy. It is for rules that are alike but
 * for a number, an interval or a term: their common walk is made once, and its end is looked up among them.
 *
 * Each trigger is filed under the one of its selectors that has told the most triggers apart so far. A trigger that
 * has no such selector is left to its alpha node.
 */
import { NO_ROW, NO_TERM, TripleScan, type TermId, type TripleTable } from '#rdf';
import type { JoinNode } from '../network/join-node.js';
import type { PartialMatch } from '../network/partial-matches.js';
import type { CallContext } from '../program.js';
import { IntervalTree, type Entry } from './interval-tree.js';
import { measure, storedInterval, type Interval } from './positions.js';
import { selectorsOf, SUBJECT, type Selector } from './selectors.js';

/** With fewer different intervals, a walk is no cheaper than the triggers. */
const MIN_SIEVE = 8;

const NONE: readonly PartialMatch[] = [];

/** The selectors with one key. */
class Mesh {
  /** How many have each interval, whether or not their triggers are filed here. */
  readonly intervals = new Map<string, number>();
  readonly triggers = new Map<number, PartialMatch>();
  readonly tree = new IntervalTree(1);

  constructor(readonly example: Selector) {}
}

interface Member {
  readonly pattern: number;
  readonly number: number;
  readonly selectors: readonly Selector[];
  readonly chosen: Selector | undefined;
}

export class Sieve {
  private readonly meshes = new Map<string, Mesh>();
  private readonly inUse = new Set<Mesh>();
  private readonly members = new Map<JoinNode, Member[]>();
  private nextNumber = 0;

  constructor(
    private readonly triples: TripleTable,
    private readonly context: CallContext,
  ) {}

  /** Says whether it takes the trigger. */
  add(trigger: PartialMatch): boolean {
    const { node, order } = trigger;
    const selectors = selectorsOf(node, order[0], this.context);
    for (const selector of selectors) this.count(selector, 1);
    const variety = (selector: Selector): number => this.meshOf(selector).intervals.size;
    const chosen = selectors
      .filter((selector) => variety(selector) >= MIN_SIEVE)
      .sort((left, right) => variety(right) - variety(left))
      .at(0);
    const number = this.nextNumber++ | 0;
    this.members.set(node, [
      ...(this.members.get(node) ?? []),
      { pattern: order[0], number, selectors, chosen },
    ]);
    if (chosen === undefined) return false;
    const mesh = this.meshOf(chosen);
    mesh.triggers.set(number, trigger);
    mesh.tree.add({ ...chosen, key: 0 }, [number]);
    this.inUse.add(mesh);
    return true;
  }

  /** Says whether it had taken the trigger. */
  remove(node: JoinNode, pattern: number): boolean {
    const members = this.members.get(node) ?? [];
    const at = members.findIndex((member) => member.pattern === pattern);
    if (at < 0) return false;
    const [{ number, selectors, chosen }] = members.splice(at, 1);
    if (members.length === 0) this.members.delete(node);
    if (chosen) {
      const mesh = this.meshOf(chosen);
      mesh.triggers.delete(number);
      mesh.tree.delete({ ...chosen, key: 0 }, [number]);
      if (mesh.triggers.size === 0) this.inUse.delete(mesh);
    }
    for (const selector of selectors) this.count(selector, -1);
    return chosen !== undefined;
  }

  select(subject: TermId, object: TermId): readonly PartialMatch[] {
    if (this.inUse.size === 0) return NONE;
    const selected: PartialMatch[] = [];
    for (const { example, triggers, tree } of this.inUse) {
      const ends = this.walk(example, example.start === SUBJECT ? subject : object, triggers.size);
      if (ends === undefined) {
        for (const trigger of triggers.values()) selected.push(trigger);
        continue;
      }
      const found = new Set<Entry>();
      for (const end of ends) {
        const entries: Entry[] = [];
        tree.find({ ...this.placeOf(end, example), key: 0 }, entries, Infinity);
        for (const entry of entries) found.add(entry);
      }
      for (const entry of found) {
        const trigger = triggers.get(tree.payload(entry, 0));
        if (trigger) selected.push(trigger);
      }
    }
    return selected;
  }

  /** It takes rows that hold no fact too, which can only select more. Nothing if it would visit more than `most`. */
  private walk({ steps }: Selector, start: TermId, most: number): ReadonlySet<TermId> | undefined {
    const { triples } = this;
    const scan = new TripleScan(triples);
    let terms = new Set([start]);
    for (const { from, predicate, to } of steps) {
      const next = new Set<TermId>();
      for (const term of terms) {
        const [subject, object] = from === SUBJECT ? [term, NO_TERM] : [NO_TERM, term];
        if ((most -= triples.count(subject, predicate, object)) < 0) return undefined;
        for (let row = scan.first(subject, predicate, object); row !== NO_ROW; row = scan.next(row))
          next.add(triples.rows.cells[row * 3 + to]);
      }
      terms = next;
    }
    return terms;
  }

  private placeOf(term: TermId, { separation }: Selector): Interval {
    if (separation === undefined) return { low: term, high: term };
    return storedInterval(
      measure(separation.stored, () => term, this.context),
      separation,
    );
  }

  private meshOf(selector: Selector): Mesh {
    let mesh = this.meshes.get(selector.key);
    if (mesh === undefined) this.meshes.set(selector.key, (mesh = new Mesh(selector)));
    return mesh;
  }

  private count(selector: Selector, change: number): void {
    const { intervals } = this.meshOf(selector);
    const interval = `${selector.low} ${selector.high}`;
    const count = (intervals.get(interval) ?? 0) + change;
    if (count > 0) intervals.set(interval, count);
    else intervals.delete(interval);
    if (intervals.size === 0) this.meshes.delete(selector.key);
  }
}
