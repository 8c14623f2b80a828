/**
 * Runs the operators, lowest first: settle the productions, work out the earliest keys that wait, and repeat.
 *
 * An operator that the rules put on no cycle simply reads the settled facts. The others go by rounds (see `Rounds`),
 * and each level has a span of rounds of its own, so that it starts from the result of the levels below.
 *
 * Under a regime the schema can lead from any conclusion to any premise, so every operator goes by rounds. Most then
 * start together, as one group: negation has the same result however it is grouped, and so have aggregates whose facts
 * make no cycle. An operator keeps its level only where an early, wrong input could do lasting harm.
 */
import { CorollaryError, type Row, type TermId } from '#rdf';
import { NO_LIMITS } from '../network/budget.js';
import type { Derivations } from '../network/derivations.js';
import type { Network } from '../network/network.js';
import type { UndoLog } from '../network/undo-log.js';
import { isGuard, type CompiledRule, type OperatorSpec } from '../program.js';
import { Absence } from './absence.js';
import { Aggregate } from './aggregate.js';
import { Cycles } from './cycles.js';
import { Dependencies } from './dependencies.js';
import { Lag } from './lag.js';
import type { Operator, Placement } from './operator.js';
import { OwnConclusions } from './own-conclusions.js';
import { Rounds } from './rounds.js';

/** Far more than a store has rows for. */
const ROUNDS_IN_A_SPAN = 2 ** 30;

export class Strata {
  readonly byOutput = new Map<TermId, Operator>();
  private readonly byInput = new Map<TermId, Operator>();
  private readonly users = new Map<Operator, number>();
  /** Operators that no rule uses, to be disposed of when the transaction ends. */
  private readonly idle = new Set<Operator>();
  /** The operators with pending keys. */
  private readonly waiting = new Set<Operator>();
  private readonly dependencies = new Dependencies();
  private readonly ownConclusions: OwnConclusions;
  private readonly rounds: Rounds;
  private readonly lag: Lag;
  /** The end of the span of the latest round that was put right. */
  private spanEnd = 0;
  private regimeRules = 0;

  /** @param fileOf The name of a rule's file. */
  constructor(
    private readonly network: Network,
    derivations: Derivations,
    private readonly undo: UndoLog,
    fileOf: (rule: CompiledRule) => string | undefined,
  ) {
    const isOutput = (row: Row): boolean => this.byOutput.has(network.triples.predicate(row));
    this.ownConclusions = new OwnConclusions(network, derivations, undo, isOutput, (blocker) => {
      const operator = this.byInput.get(network.triples.predicate(blocker));
      if (operator instanceof Absence) this.tell(operator, blocker, false, 0);
    });
    this.lag = new Lag(network);
    this.rounds = new Rounds(network, new Cycles(network, derivations, this.byOutput, fileOf));
  }

  /** Comes before the same change to the productions, so that a new operator sees all of its input arrive. */
  update(removed: readonly CompiledRule[], added: readonly CompiledRule[]): void {
    for (const rule of added) {
      for (const spec of rule.operators) this.use(this.operatorOf(spec) ?? this.create(spec, rule), 1);
    }
    for (const spec of removed.flatMap(({ operators }) => operators)) {
      const operator = this.operatorOf(spec);
      if (operator && this.use(operator, -1) === 0) operator.withdrawAll();
    }
    const { regimeRules } = this;
    const ofRegime = (rules: readonly CompiledRule[]): number =>
      rules.filter(({ isOfRegime }) => isOfRegime).length;
    this.regimeRules += ofRegime(added) - ofRegime(removed);
    const moved = this.dependencies.update(removed, added).flatMap((spec) => this.operatorOf(spec) ?? []);
    this.undo.push(() => {
      this.regimeRules = regimeRules;
      this.dependencies.update(added, removed);
    });
    for (const operator of regimeRules === this.regimeRules ? moved : this.users.keys()) {
      if (!isGuard(operator.spec.output) && operator.moveTo(this.placementOf(operator.spec)))
        this.waiting.add(operator);
    }
  }

  settle(): void {
    this.lag.reset();
    try {
      do this.network.propagate();
      while (this.step());
    } catch (error) {
      if (!(error instanceof CorollaryError) || error.code !== 'budget-exceeded') throw error;
      this.network.budget.reset(NO_LIMITS);
      this.rounds.blameCycle();
      throw error;
    }
    this.rounds.judge();
  }

  rollback(): void {
    for (const operator of this.waiting) operator.pending.clear();
    this.waiting.clear();
    this.rounds.clear();
  }

  endTransaction(): void {
    if (this.idle.size === 0) return;
    for (const operator of this.idle) operator.dispose();
    this.idle.clear();
  }

  /** Says whether there was anything to do. */
  private step(): boolean {
    const { waiting, rounds, lag } = this;
    let lowest = Infinity;
    for (const { placement } of waiting) lowest = Math.min(lowest, placement.start);
    // Only guards go before that, since they let the additions go on.
    if (lowest >= 0 && this.network.resumeDeletions()) return true;
    const leavesSpan = Math.min(lowest, rounds.nextRound) >= this.spanEnd;
    if ((leavesSpan || lag.isDue) && lag.catchUp()) return true;
    if (lowest >= rounds.nextRound) {
      if (rounds.nextRound === Infinity) return false;
      this.spanEnd = (Math.floor(rounds.nextRound / ROUNDS_IN_A_SPAN) + 1) * ROUNDS_IN_A_SPAN;
      lag.enter(rounds.nextRound);
      for (const operator of rounds.advance()) waiting.add(operator);
      return true;
    }
    for (const operator of waiting) {
      if (operator.placement.start !== lowest) continue;
      if (operator.placement.goesByRounds) rounds.examine(operator);
      else operator.flush();
      waiting.delete(operator);
    }
    return true;
  }

  private placementOf(spec: OperatorSpec): Placement {
    const { level, isRecursive, hasRecursion, hasAggregate, hasBrake } = this.dependencies.standingOf(spec);
    const hasRegime = this.regimeRules > 0;
    // A minimum on a cycle would keep a value that was too low, and a rule with no brake would never stop.
    const keepsLevel = !hasRegime || (hasRecursion && hasAggregate) || hasBrake;
    const span = keepsLevel ? 2 * (level - 1) + Number(isRecursive) : 0;
    return { start: span * ROUNDS_IN_A_SPAN, goesByRounds: hasRegime || isRecursive };
  }

  private operatorOf({ output }: OperatorSpec): Operator | undefined {
    return this.byOutput.get(this.network.dictionary.intern(output));
  }

  private create(spec: OperatorSpec, rule: CompiledRule): Operator {
    if (spec.kind === 'aggregate') return new Aggregate(spec, rule, this.network, this.undo);
    return new Absence(spec, rule, this.network, this.undo, this.ownConclusions);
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
      operator.pending.clear();
      this.idle.add(operator);
      for (const relation of operator.sources) listeners.delete(relation);
      return users;
    }
    this.users.set(operator, users);
    this.byOutput.set(operator.output, operator);
    this.byInput.set(operator.input, operator);
    this.idle.delete(operator);
    for (const relation of operator.sources)
      listeners.set(relation, (row, isLinked, from) => this.tell(operator, row, isLinked, from));
    return users;
  }

  private tell(operator: Operator, row: Row, isLinked: boolean, from: number): void {
    this.waiting.add(operator);
    operator.notice(row, isLinked, from);
  }
}
