/**
 * Finds the patterns that a fact may fill, by hashing its terms, so rules that don't match cost nothing.
 *
 * Each alpha node also leaves out the triggers that can't lead to a match, because another pattern of their
 * body has no rows. For `(?p rdfs:domain ?c) (?x ?p ?y)` that is decided for each predicate, and for a
 * pattern `(?x rdf:type ?c)` for each common class: the schema is specialised into the network. A node that
 * left a trigger out sleeps on the empty pattern, and the first fact to fill that pattern wakes it.
 */
import { NO_TERM, type Dictionary, type TermId, type TripleTable } from '#rdf';
import { RELATION_KIND } from '../program.js';
import type { JoinNode } from './join-node.js';

/** One pattern of a join node. */
export interface Trigger {
  readonly node: JoinNode;
  readonly pattern: number;
}

export interface Sleeper {
  wake(): void;
}

/** A class with fewer members is not worth an alpha node of its own. */
const COMMON_CLASS_SIZE = 16;

class AlphaNode implements Sleeper {
  readonly triggers: Trigger[] = [];
  /** The triggers that may lead to a match, valid while `epoch` is the index's. */
  active: readonly Trigger[] = [];
  epoch = 0;
  /** For a class: the predicate's active triggers that `active` has taken in. */
  inherited: readonly Trigger[] | undefined;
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
  readonly selected: (readonly Trigger[])[] = [];
  private readonly branches = new Map<TermId, Branch>();
  private readonly anyPredicate = new Branch();
  private epoch = 1;

  constructor(
    private readonly triples: TripleTable,
    private readonly dictionary: Dictionary,
    private readonly rdfType: TermId,
  ) {}

  add(node: JoinNode): void {
    for (let pattern = 0; pattern < node.patternCount; pattern++) {
      this.homeOf(node, pattern).triggers.push({ node, pattern });
    }
    this.invalidate();
  }

  remove(node: JoinNode): void {
    for (let pattern = 0; pattern < node.patternCount; pattern++) {
      const { triggers } = this.homeOf(node, pattern);
      triggers.splice(
        triggers.findLastIndex((trigger) => trigger.node === node),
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
      selected[count++] = this.activeForClass(ofObject, general, object);
    } else {
      selected[count++] = general;
      if (ofObject) selected[count++] = this.activeFor(ofObject);
    }
    if (ofSubject) selected[count++] = this.activeFor(ofSubject);
    if (isInternal || anyPredicate.bySubject.size + anyPredicate.byObject.size === 0) return count;
    for (const node of [anyPredicate.bySubject.get(subject), anyPredicate.byObject.get(object)]) {
      if (node) selected[count++] = this.activeFor(node);
    }
    return count;
  }

  private activeFor(node: AlphaNode): readonly Trigger[] {
    if (node.epoch !== this.epoch || node.inherited) this.activate(node, node.triggers, NO_TERM, NO_TERM);
    return node.active;
  }

  private activeForPredicate(node: AlphaNode, predicate: TermId): readonly Trigger[] {
    if (node.epoch !== this.epoch) {
      const open = this.dictionary.kind(predicate) === RELATION_KIND ? [] : this.anyPredicate.any.triggers;
      this.activate(node, [...node.triggers, ...open], predicate, NO_TERM);
    }
    return node.active;
  }

  private activeForClass(node: AlphaNode, general: readonly Trigger[], type: TermId): readonly Trigger[] {
    if (node.epoch !== this.epoch || node.inherited !== general) {
      this.activate(node, [...general, ...node.triggers], this.rdfType, type);
      node.inherited = general;
    }
    return node.active;
  }

  private activate(node: AlphaNode, triggers: readonly Trigger[], predicate: TermId, object: TermId): void {
    node.active = triggers.filter((trigger) => this.mayMatch(trigger, predicate, object, node));
    node.epoch = this.epoch;
    node.inherited = undefined;
  }

  /** Whether every other pattern has rows, given these terms of the trigger. If not, `sleeper` waits for them. */
  private mayMatch({ node, pattern }: Trigger, predicate: TermId, object: TermId, sleeper: Sleeper): boolean {
    if (node.patternCount === 1) return true;
    const { patterns } = node;
    const known = [...node.template];
    known[patterns[pattern * 3 + 1]] ||= predicate;
    known[patterns[pattern * 3 + 2]] ||= object;
    for (let at = 0; at < patterns.length; at += 3) {
      const terms = [known[patterns[at]], known[patterns[at + 1]], known[patterns[at + 2]]] as const;
      if (at === pattern * 3 || terms[1] === NO_TERM || this.triples.count(...terms) > 0) continue;
      this.sleepOn(...terms, sleeper);
      return false;
    }
    return true;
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
