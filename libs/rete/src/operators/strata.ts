/**
 * Runs the operators: settle the productions, flush the lowest level that has pending keys, and repeat.
 * With no cycle through an operator there is just one state in which nothing is pending, whatever the order.
 */
import type { Row, TermId } from '#rdf';
import type { Sleeper } from '../network/alpha-index.js';
import type { Derivations } from '../network/derivations.js';
import type { Network } from '../network/network.js';
import type { RuleBase } from '../network/rule-base.js';
import type { UndoLog } from '../network/undo-log.js';
import type { CompiledRule, OperatorSpec } from '../program.js';
import { Absence } from './absence.js';
import { Aggregate } from './aggregate.js';
import { Dependencies } from './dependencies.js';
import type { Operator } from './operator.js';
import { OwnConclusions } from './own-conclusions.js';
import { assignLevels, coneOf, unstratifiable } from './stratify.js';

/** The levels leave out tautologies, so a cycle through one shows only as an output that keeps returning. */
const ROUNDS_BEFORE_COUNTING_FLIPS = 64;
const MAX_FLIPS = 1000;

export class Strata implements Sleeper {
  readonly byOutput = new Map<TermId, Operator>();
  private readonly byInput = new Map<TermId, Operator>();
  private readonly users = new Map<Operator, number>();
  /** Operators that no rule uses, to be disposed of when the transaction ends. */
  private readonly idle = new Set<Operator>();
  private readonly waiting = new Set<Operator>();
  /** The operators that the current `settle` has flushed. */
  private readonly flushed = new Set<Operator>();
  private readonly ownConclusions: OwnConclusions;
  private areLevelsStale = false;

  constructor(
    private readonly network: Network,
    private readonly ruleBase: RuleBase,
    derivations: Derivations,
    private readonly undo: UndoLog,
  ) {
    this.ownConclusions = new OwnConclusions(network, derivations, undo, (blocker, changed) =>
      this.reconsider(blocker, changed),
    );
  }

  /** Comes before the same change to the productions, so that a new operator sees all of its input arrive. */
  update(removed: readonly CompiledRule[], added: readonly CompiledRule[]): void {
    const { dictionary } = this.network;
    for (const { name, operators } of added) {
      for (const spec of operators) {
        this.use(this.byOutput.get(dictionary.intern(spec.output)) ?? this.create(spec, name), 1);
      }
    }
    for (const spec of removed.flatMap(({ operators }) => operators)) {
      const operator = this.byOutput.get(dictionary.intern(spec.output));
      if (operator && this.use(operator, -1) === 0) operator.withdrawAll();
    }
    this.wake();
  }

  /** The rules or the schema have changed. */
  wake(): void {
    this.areLevelsStale = true;
  }

  settle(): void {
    this.network.propagate();
    if (this.byOutput.size === 0) return;
    let round = 0;
    while (true) {
      if (this.areLevelsStale) this.stratify();
      if (this.waiting.size === 0) break;
      let lowest = Infinity;
      for (const { level } of this.waiting) lowest = Math.min(lowest, level);
      round++;
      for (const operator of this.waiting) if (operator.level === lowest) this.flush(operator, round);
      this.network.propagate();
    }
    if (round > 0) this.forgetFlushes();
  }

  rollback(): void {
    for (const operator of this.users.keys()) operator.pending.clear();
    this.waiting.clear();
    this.forgetFlushes();
  }

  endTransaction(): void {
    if (this.idle.size === 0) return;
    for (const operator of this.idle) operator.dispose();
    this.idle.clear();
  }

  private forgetFlushes(): void {
    for (const operator of this.flushed) operator.forgetFlips();
    this.flushed.clear();
  }

  private flush(operator: Operator, round: number): void {
    this.waiting.delete(operator);
    this.flushed.add(operator);
    operator.flush(round > ROUNDS_BEFORE_COUNTING_FLIPS);
    if (operator.mostFlips > MAX_FLIPS) {
      throw unstratifiable(`the conclusions of rule "${operator.ruleName}" keep undoing its own premises`);
    }
  }

  private create(spec: OperatorSpec, ruleName: string): Operator {
    if (spec.kind === 'aggregate') return new Aggregate(spec, ruleName, this.network);
    return new Absence(spec, ruleName, this.network, (blocker, absence) =>
      this.ownConclusions.holdsWithout(blocker, absence),
    );
  }

  private use(operator: Operator, change: number): number {
    this.undo.push(() => this.countUsers(operator, -change));
    return this.countUsers(operator, change);
  }

  private countUsers(operator: Operator, change: number): number {
    const { listeners } = this.network;
    const users = (this.users.get(operator) ?? 0) + change;
    if (users === 0) {
      this.users.delete(operator);
      this.byOutput.delete(operator.output);
      this.byInput.delete(operator.input);
      this.waiting.delete(operator);
      this.idle.add(operator);
      for (const relation of operator.sources) listeners.delete(relation);
      return users;
    }
    this.users.set(operator, users);
    this.byOutput.set(operator.output, operator);
    this.byInput.set(operator.input, operator);
    this.idle.delete(operator);
    for (const relation of operator.sources) {
      listeners.set(relation, (subject, object, isLinked) => {
        operator.notice(relation, subject, object, isLinked);
        this.waiting.add(operator);
      });
    }
    return users;
  }

  private reconsider(blocker: Row, changed: Row): void {
    const { triples } = this.network;
    const operator = this.byInput.get(triples.predicate(blocker));
    if (!(operator instanceof Absence)) return;
    const key = [triples.subject(blocker), triples.object(blocker)] as const;
    // A default gives way at once, or a functional property would make it the same as the value that replaces it.
    // After a flush the change may be the rule's own conclusion, which must not.
    if (changed === blocker && !this.flushed.has(operator)) operator.withdraw(...key);
    operator.reconsider(...key);
    this.waiting.add(operator);
  }

  private stratify(): void {
    this.areLevelsStale = false;
    this.undo.push(() => this.wake());
    const dependencies = new Dependencies(this.network, this.ruleBase, this);
    const layered = [...this.users.keys()].filter(({ isGuard }) => !isGuard);
    const cones = new Map(
      layered.map((operator) => [operator, coneOf(operator, dependencies, this.byOutput)]),
    );
    assignLevels(cones, this.network.dictionary);
    for (const [operator, { suspects }] of cones) {
      if (!(operator instanceof Absence)) continue;
      const before = operator.suspects;
      operator.suspects = suspects;
      this.undo.push(() => (operator.suspects = before));
      if (before.size === suspects.size && [...suspects].every((key) => before.has(key))) continue;
      operator.reconsiderBlocked();
      this.waiting.add(operator);
    }
  }
}
