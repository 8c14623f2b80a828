/**
 * What a kind of fact may be derived from, given the rules and the current schema.
 *
 * A goal is a predicate and an object, either of which may be open, so classes are told apart. A pattern with
 * a variable predicate or class would tie every goal to every other. So the patterns that bind such variables
 * are the rule's schema: they are matched against the facts, and only their matches give dependencies.
 * `owl:sameAs` is schema too: a rule that reads it gives none until two different terms are the same.
 */
import { iriTerm, NO_ROW, NO_TERM, OWL, TripleScan, type Row, type TermId } from '#rdf';
import type { Sleeper } from '../network/alpha-index.js';
import { FactState } from '../network/facts.js';
import type { Production, Slot } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import type { Head, RuleBase } from '../network/rule-base.js';
import { isGuard, PRIVATE_TYPE, RELATION_KIND } from '../program.js';

export interface Goal {
  readonly key: string;
  readonly predicate: TermId;
  readonly object: TermId;
  dependencies?: Dependency[];
}

export interface Dependency {
  readonly goal: Goal;
  readonly production: Production;
}

type SlotPattern = readonly [Slot, Slot, Slot];

const goalKey = (predicate: TermId, object: TermId): string => `${predicate} ${object}`;

/** The keys of the goals that a fact with these terms belongs to. */
export function goalsMatching(predicate: TermId, object: TermId, isInternal: boolean): string[] {
  const predicates = isInternal ? [predicate] : [predicate, NO_TERM];
  return predicates.flatMap((first) => [goalKey(first, object), goalKey(first, NO_TERM)]);
}

/** Valid until `sleeper` is woken or the rules change. */
export class Dependencies {
  private readonly goals = new Map<string, Goal>();
  private readonly sameAs: TermId;
  private readonly privateType: TermId;
  private hasEquality: boolean | undefined;

  constructor(
    private readonly network: Network,
    private readonly ruleBase: RuleBase,
    private readonly sleeper: Sleeper,
  ) {
    this.sameAs = network.dictionary.intern(iriTerm(`${OWL}sameAs`));
    this.privateType = network.dictionary.intern(PRIVATE_TYPE);
  }

  goal(predicate: TermId, object: TermId): Goal {
    const key = goalKey(predicate, object);
    let goal = this.goals.get(key);
    if (goal === undefined) this.goals.set(key, (goal = { key, predicate, object }));
    return goal;
  }

  of(goal: Goal): readonly Dependency[] {
    if (goal.dependencies) return goal.dependencies;
    const isInternal = this.isRelation(goal.predicate);
    const isLeaf = isInternal && isGuard(this.network.dictionary.text(goal.predicate));
    const heads = isLeaf ? [] : this.ruleBase.headsFor(goal.predicate, goal.object, isInternal);
    return (goal.dependencies = heads.flatMap((head) =>
      Array.from(this.subgoals(goal, head), (subgoal) => ({ goal: subgoal, production: head.production })),
    ));
  }

  private subgoals(goal: Goal, { production, at }: Head): Set<Goal> {
    const found = new Set<Goal>();
    const { node, heads, owners } = production;
    const { template } = node;
    if (owners.every((rule) => rule.isTautology)) return found;
    if (goal.predicate === NO_TERM && this.isRelation(template[heads[at + 1]])) return found;
    const terms = [...template];
    terms[heads[at + 1]] ||= goal.predicate;
    terms[heads[at + 2]] ||= goal.object;

    const body = Array.from({ length: node.patternCount }, (_, index): SlotPattern => {
      const [subject, predicate, object] = node.patterns.slice(index * 3, index * 3 + 3);
      return [subject, predicate, object];
    });
    const shapeOf = ([, predicate, object]: SlotPattern): Slot[] =>
      (this.classifies(terms[predicate]) ? [predicate, object] : [predicate]).filter(
        (slot) => !template[slot],
      );
    const headShape = shapeOf([heads[at], heads[at + 1], heads[at + 2]]);
    const shape = new Set([...body.flatMap(shapeOf), ...headShape.filter((slot) => terms[slot] !== NO_TERM)]);
    const readsEquality = body.some(([, predicate]) => template[predicate] === this.sameAs);
    if (headShape.length > 0 && readsEquality && !(this.hasEquality ??= this.findEquality())) return found;

    const fixed = body.filter((pattern) => shapeOf(pattern).length === 0);
    const schemaSlots = new Set(fixed.filter((pattern) => pattern.some((slot) => shape.has(slot))).flat());
    const schema = fixed.filter((pattern) =>
      pattern.every((slot) => template[slot] || schemaSlots.has(slot)),
    );
    for (const [, predicate, object] of schema) found.add(this.goal(template[predicate], template[object]));
    const rest = body.filter((pattern) => !schema.includes(pattern));
    this.matchSchema(schema, terms, shape, () => {
      for (const [, predicate, object] of rest) found.add(this.goal(terms[predicate], terms[object]));
    });
    return found;
  }

  private matchSchema(open: SlotPattern[], terms: TermId[], shape: Set<Slot>, onMatch: () => void): void {
    if (open.length === 0) {
      onMatch();
      return;
    }
    const { triples, alpha } = this.network;
    const size = ([subject, predicate, object]: SlotPattern): number =>
      triples.count(terms[subject], terms[predicate], terms[object]);
    const [pattern, ...others] = open.toSorted((left, right) => size(left) - size(right));
    const [subject, predicate, object] = pattern.map((slot) => terms[slot]);
    const needsEveryMatch = pattern.some(
      (slot) => terms[slot] === NO_TERM && (shape.has(slot) || others.some((other) => other.includes(slot))),
    );
    let witness = NO_ROW;
    for (const row of this.linkedRows(subject, predicate, object)) {
      terms[pattern[0]] = triples.subject(row);
      terms[pattern[2]] = triples.object(row);
      this.matchSchema(others, terms, shape, onMatch);
      if (needsEveryMatch) continue;
      witness = row;
      break;
    }
    terms[pattern[0]] = subject;
    terms[pattern[2]] = object;
    alpha.sleepOn(witness === NO_ROW ? subject : triples.subject(witness), predicate, object, this.sleeper);
  }

  private findEquality(): boolean {
    const { triples, alpha } = this.network;
    let witness = NO_TERM;
    for (const row of this.linkedRows(NO_TERM, this.sameAs, NO_TERM)) {
      if (triples.subject(row) === triples.object(row)) continue;
      witness = triples.subject(row);
      break;
    }
    alpha.sleepOn(witness, this.sameAs, NO_TERM, this.sleeper);
    return witness !== NO_TERM;
  }

  private *linkedRows(subject: TermId, predicate: TermId, object: TermId): Generator<Row> {
    const { triples, facts, budget } = this.network;
    const scan = new TripleScan(triples);
    for (let row = scan.first(subject, predicate, object); row !== NO_ROW; row = scan.next(row)) {
      budget.step();
      if (facts.has(row, FactState.Linked)) yield row;
    }
  }

  private classifies(predicate: TermId): boolean {
    return predicate === this.network.rdfType || predicate === this.privateType;
  }

  private isRelation(term: TermId): boolean {
    return term !== NO_TERM && this.network.dictionary.kind(term) === RELATION_KIND;
  }
}
