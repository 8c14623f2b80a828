/**
 * Finds the patterns that a fact may fill, by hashing its terms, so rules that don't match cost nothing.
 *
 * Each alpha node also leaves out the triggers that can't lead to a match, because another pattern of their
 * body has no rows. For `(?p rdfs:domain ?c) (?x ?p ?y)` that is decided for each predicate, and for a
 * pattern `(?x rdf:type ?c)` for each common class: the schema is specialised into the network. A node that
 * left a trigger out sleeps on the empty pattern, and the first fact to fill that pattern wakes it.
 * A node that is used often goes further, and keeps its triggers joined with the schema, as partial matches.
 * One that has many triggers passes those that are alike on to a `Sieve`.
 */
import { NO_TERM, type Dictionary, type TermId, type TripleTable } from '#rdf';
import { RELATION_KIND } from '../program.js';
import { Sieve } from '../ranges/sieve.js';
import type { Facts } from './facts.js';
import type { JoinNode } from './join-node.js';
import { Specialiser, triggerOf, type PartialMatch } from './partial-matches.js';

export interface Sleeper {
  wake(): void;
}

/** A class with fewer members is not worth an alpha node of its own. */
const COMMON_CLASS_SIZE = 16;

const MANY_TRIGGERS = 8;

/** A memory that is lost waits twice as many uses before it is filled again, so a busy schema costs little. */
const [FIRST_PATIENCE, MAX_PATIENCE] = [2, 1024];

class BetaMemory implements Sleeper {
  matches: readonly PartialMatch[] | undefined;
  uses = 0;
  patience = FIRST_PATIENCE;

  wake(): void {
    if (this.matches) this.patience = Math.min(this.patience * 2, MAX_PATIENCE);
    this.matches = undefined;
    this.uses = 0;
  }
}

class AlphaNode implements Sleeper {
  readonly triggers: PartialMatch[] = [];
  sieve: Sieve | undefined;
  memory: BetaMemory | undefined;
  /** The triggers that may lead to a match, valid while `epoch` is the index's. */
  active: readonly PartialMatch[] = [];
  epoch = 0;
  /** For a class: the predicate's active triggers that `active` has taken in. */
  inherited: readonly PartialMatch[] | undefined;
  sleepers: Set<Sleeper> | undefined;

  wake(): void {
    this.epoch = 0;
  }

  wakeSleepers(): void {
    if (this.sleepers === undefined) return;
    for (const sleeper of this.sleepers) sleeper.wake();
    this.sleepers = undefined;
  }
}

/** The alpha nodes of one predicate, or of the patterns whose predicate is a variable. */
class Branch {
  readonly any = new AlphaNode();
  readonly bySubject = new Map<TermId, AlphaNode>();
  readonly byObject = new Map<TermId, AlphaNode>();

  /** The node that every fact with these terms passes. `NO_TERM` stands for any. */
  nodeFor(subject: TermId, object: TermId): AlphaNode {
    if (subject === NO_TERM && object === NO_TERM) return this.any;
    const nodes = subject === NO_TERM ? this.byObject : this.bySubject;
    let node = nodes.get(subject || object);
    if (node === undefined) nodes.set(subject || object, (node = new AlphaNode()));
    return node;
  }
}

export class AlphaIndex {
  /** After `select`: the lists of triggers to run. */
  readonly selected: (readonly PartialMatch[])[] = [];
  private readonly branches = new Map<TermId, Branch>();
  private readonly anyPredicate = new Branch();
  private epoch = 1;
  /** The node whose memory the next `select` fills first. */
  private due: { node: AlphaNode; predicate: TermId; object: TermId } | undefined;

  constructor(
    private readonly triples: TripleTable,
    private readonly facts: Facts,
    private readonly dictionary: Dictionary,
    private readonly rdfType: TermId,
  ) {}

  /** A regime's rules are not alike, and would only make work for a sieve. */
  add(node: JoinNode, isOfRegime: boolean): void {
    const { dictionary } = this;
    for (let pattern = 0; pattern < node.patternCount; pattern++) {
      const [home, trigger] = [this.homeOf(node, pattern), triggerOf(node, pattern)];
      if (!isOfRegime && home.triggers.length >= MANY_TRIGGERS && node.termAt(pattern, 1) !== NO_TERM)
        home.sieve ??= new Sieve(this.triples, { dictionary, make: (term) => dictionary.intern(term) });
      if (isOfRegime || !home.sieve?.add(trigger)) home.triggers.push(trigger);
    }
    this.invalidate();
  }

  remove(node: JoinNode): void {
    for (let pattern = 0; pattern < node.patternCount; pattern++) {
      const { triggers, sieve } = this.homeOf(node, pattern);
      if (sieve?.remove(node, pattern)) continue;
      triggers.splice(
        triggers.findLastIndex((trigger) => trigger.node === node && trigger.order[0] === pattern),
        1,
      );
    }
    this.invalidate();
  }

  /** Makes every node choose its active triggers again, when it is next used. */
  invalidate(): void {
    this.epoch++;
  }

  /** Wakes `sleeper` once, no later than when a fact with these terms is next linked or unlinked. */
  sleepOn(subject: TermId, predicate: TermId, object: TermId, sleeper: Sleeper): void {
    (this.branchOf(predicate).nodeFor(subject, object).sleepers ??= new Set()).add(sleeper);
  }

  /** Fills `selected` for a fact that is being linked or unlinked, and returns how many lists it holds. */
  select(subject: TermId, predicate: TermId, object: TermId, isInternal: boolean): number {
    const { selected, anyPredicate } = this;
    // Before the sleepers wake: a memory that takes this fact in must not outlive its unlinking.
    if (this.due) this.fillMemory(this.due);
    const branch = this.branchOf(predicate);
    const ofSubject = branch.bySubject.size > 0 ? branch.bySubject.get(subject) : undefined;
    let ofObject = branch.byObject.size > 0 ? branch.byObject.get(object) : undefined;
    branch.any.wakeSleepers();
    ofSubject?.wakeSleepers();
    ofObject?.wakeSleepers();

    let count = 0;
    const general = this.activeForPredicate(branch.any, predicate);
    const isClass = predicate === this.rdfType && general.length > 0;
    if (
      isClass &&
      (ofObject?.inherited || this.triples.count(NO_TERM, predicate, object) >= COMMON_CLASS_SIZE)
    ) {
      ofObject ??= branch.nodeFor(NO_TERM, object);
      this.activateClass(ofObject, general, object);
      selected[count++] = this.joinedFor(ofObject, predicate, object);
    } else {
      selected[count++] = this.joinedFor(branch.any, predicate, NO_TERM);
      if (ofObject) selected[count++] = this.activeFor(ofObject);
    }
    if (ofSubject) selected[count++] = this.activeFor(ofSubject);
    if (branch.any.sieve) selected[count++] = branch.any.sieve.select(subject, object);
    if (ofSubject?.sieve) selected[count++] = ofSubject.sieve.select(subject, object);
    if (ofObject?.sieve) selected[count++] = ofObject.sieve.select(subject, object);
    if (isInternal || anyPredicate.bySubject.size + anyPredicate.byObject.size === 0) return count;
    for (const node of [anyPredicate.bySubject.get(subject), anyPredicate.byObject.get(object)]) {
      if (node) selected[count++] = this.activeFor(node);
    }
    return count;
  }

  private activeFor(node: AlphaNode): readonly PartialMatch[] {
    if (node.epoch !== this.epoch || node.inherited) this.activate(node, node.triggers, NO_TERM, NO_TERM);
    return node.active;
  }

  private activeForPredicate(node: AlphaNode, predicate: TermId): readonly PartialMatch[] {
    if (node.epoch !== this.epoch) {
      const open = this.dictionary.kind(predicate) === RELATION_KIND ? [] : this.anyPredicate.any.triggers;
      this.activate(node, [...node.triggers, ...open], predicate, NO_TERM);
    }
    return node.active;
  }

  private activateClass(node: AlphaNode, general: readonly PartialMatch[], type: TermId): void {
    if (node.epoch !== this.epoch || node.inherited !== general) {
      this.activate(node, [...general, ...node.triggers], this.rdfType, type);
      node.inherited = general;
    }
  }

  private activate(
    node: AlphaNode,
    triggers: readonly PartialMatch[],
    predicate: TermId,
    object: TermId,
  ): void {
    const specialiser = this.specialiser(predicate, object, node);
    node.active = triggers.filter((trigger) => specialiser.mayMatch(trigger));
    node.memory?.wake();
    node.epoch = this.epoch;
    node.inherited = undefined;
  }

  /** The node's memory if it is filled, or else its active triggers. */
  private joinedFor(node: AlphaNode, predicate: TermId, object: TermId): readonly PartialMatch[] {
    if (node.active.length === 0) return node.active;
    const memory = (node.memory ??= new BetaMemory());
    if (memory.matches) return memory.matches;
    if (++memory.uses >= memory.patience) this.due = { node, predicate, object };
    return node.active;
  }

  private fillMemory({ node, predicate, object }: NonNullable<typeof this.due>): void {
    this.due = undefined;
    if (node.epoch !== this.epoch || !node.memory) return;
    const specialiser = this.specialiser(predicate, object, node.memory);
    node.memory.matches = node.active.flatMap((trigger) => specialiser.joinAhead(trigger));
  }

  private specialiser(predicate: TermId, object: TermId, sleeper: Sleeper): Specialiser {
    return new Specialiser(this.triples, this.facts, predicate, object, (pattern) =>
      this.sleepOn(...pattern, sleeper),
    );
  }

  private homeOf({ template, patterns }: JoinNode, pattern: number): AlphaNode {
    const predicate = template[patterns[pattern * 3 + 1]];
    const branch = predicate === NO_TERM ? this.anyPredicate : this.branchOf(predicate);
    return branch.nodeFor(template[patterns[pattern * 3]], template[patterns[pattern * 3 + 2]]);
  }

  private branchOf(predicate: TermId): Branch {
    let branch = this.branches.get(predicate);
    if (branch === undefined) this.branches.set(predicate, (branch = new Branch()));
    return branch;
  }
}
