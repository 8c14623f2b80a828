/**
 * Keeps the deductions in a store equal to what its asserted triples and the rules imply.
 *
 * A transaction runs from `begin` to `commit` or `rollback`. In it the caller changes the store directly,
 * and the rules through this class; nothing is derived until `settle`. After `settle`, `store.changes` has
 * the net change, deductions included. If `settle` throws, the only way on is `rollback`.
 * Questions are answered about the state at the last `settle`, so don't ask between a change and the next.
 */
import type { Violation } from '#dataset/answers';
import {
  CorollaryError,
  IntList,
  isIllFormed,
  NO_ROW,
  TripleFlag,
  typedTerm,
  XSD,
  type QuadStore,
  type TermText,
} from '#rdf';
import { countDeductions } from './explain/deduction-count.js';
import { Inspector, type Explanation } from './explain/inspector.js';
import { NO_LIMITS, type BudgetLimits } from './network/budget.js';
import { Derivations } from './network/derivations.js';
import { Network, type NetworkOptions } from './network/network.js';
import { RuleBase } from './network/rule-base.js';
import { UndoLog } from './network/undo-log.js';
import { Strata } from './operators/strata.js';
import { CLOCK, type RuleSet } from './program.js';
import type { Regime } from './regimes.js';
import { RuleFiles } from './rule-files.js';
import { UNIT } from './tuples.js';

export type ReasonerOptions = NetworkOptions;

export interface RuleFirings {
  /** The rule file's name, or the regime's. */
  readonly file: string;
  readonly rule: string;
  /** How many matches the rule has found since it was added, including those withdrawn since. */
  readonly firings: number;
}

export interface RuleStatistics extends RuleFirings {
  /** How many of the deductions that readers see now it gives. Several rules may give the same one. */
  readonly deductions: number;
}

export class Reasoner {
  private readonly undo = new UndoLog();
  private readonly network: Network;
  private readonly ruleBase: RuleBase;
  private readonly derivations: Derivations;
  private readonly strata: Strata;
  private readonly inspector: Inspector;
  /** The rules in the network, and those that the next `settle` will put there. */
  private loaded = new RuleFiles();
  private wanted = this.loaded;
  /** Rows that entered or left the input since the last `settle`. */
  private readonly pendingRows = new IntList();
  private hasReadStore = false;
  private clockRow = NO_ROW;

  /** The store may already hold asserted quads, and deductions from a log, which the first transaction corrects. */
  constructor(
    private readonly store: QuadStore,
    options: ReasonerOptions = {},
  ) {
    const network = (this.network = new Network(store, options));
    this.ruleBase = new RuleBase(network, this.undo);
    const derivations = (this.derivations = new Derivations(network, this.ruleBase));
    network.closureLinks.listen(derivations);
    this.strata = new Strata(network, derivations, this.undo, (rule) => this.loaded.fileOf(rule));
    this.inspector = new Inspector(store, network, this.ruleBase, derivations, this.strata.byOutput);
    store.onAssertionChange = (row) => {
      if (this.hasReadStore) this.pendingRows.push(row);
    };
  }

  /** The memory of the support counts, on top of the store's. */
  get byteSize(): number {
    return this.network.byteSize + this.pendingRows.byteSize;
  }

  /** Whether some rule reads the clock, counting rules that wait for `settle`. */
  get usesClock(): boolean {
    return this.wanted.usesClock;
  }

  begin(budget: BudgetLimits = NO_LIMITS): void {
    this.network.begin(budget);
  }

  /** Puts, replaces or removes a rule file. */
  setRules(name: string, rules: RuleSet | undefined): void {
    this.wanted = this.wanted.withFile(name, rules);
  }

  /** With `trivia`, readers also see what the regime says of every term and of its own vocabulary. */
  setRegime(regime: Regime, { trivia = false }: { readonly trivia?: boolean } = {}): void {
    this.wanted = this.wanted.withRegime(regime, trivia);
  }

  /** Sets the time that `now` reads. Until then, `now` matches nothing. */
  setClock(isoDateTime: string): void {
    const time = typedTerm(isoDateTime, `${XSD}dateTime`);
    if (isIllFormed(time)) {
      throw new CorollaryError(
        'invalid',
        'bad-clock',
        `"${isoDateTime}" is not a time. Write it as 2026-01-05T10:00:00Z.`,
      );
    }
    const { network, clockRow: before } = this;
    const { dictionary, triples } = this.store;
    this.clockRow = triples.ensure(
      dictionary.intern(UNIT),
      dictionary.intern(CLOCK),
      dictionary.intern(time),
    );
    this.undo.push(() => (this.clockRow = before));
    network.setGiven(before, false);
    network.setGiven(this.clockRow, true);
  }

  /** Brings the deductions up to date. */
  settle(): void {
    this.network.budget.allowFor(this.store.triples.rows.size);
    this.readAssertions();
    if (this.wanted !== this.loaded) this.loadRules();
    this.strata.settle();
    this.network.visibility.catchUp();
    this.network.ranges.rehearse();
  }

  commit(): void {
    this.settle();
    this.undo.commit();
    this.network.commit();
    this.endTransaction();
    this.store.commit();
  }

  rollback(): void {
    this.pendingRows.clear();
    this.undo.rollback();
    this.wanted = this.loaded;
    this.network.rollback();
    this.strata.rollback();
    this.endTransaction();
    this.store.rollback();
  }

  /** A proof of the triple, or the rules that could give it and what each lacks. */
  explain(subject: TermText, predicate: TermText, object: TermText): Explanation {
    return this.inspector.explain([subject, predicate, object]);
  }

  violations(): Violation[] {
    return this.inspector.violations();
  }

  /** The violations that the open transaction has added. */
  newViolations(): Violation[] {
    return this.inspector.newViolations();
  }

  /** Costs nothing but the list. */
  ruleFirings(): RuleFirings[] {
    return this.loaded.list().flatMap(([file, rules]) =>
      rules.map((rule) => ({
        file,
        rule: rule.name,
        firings: this.inspector.conclusionsOf(rule).reduce((sum, { firings }) => sum + firings, 0),
      })),
    );
  }

  /**
   * Counting the deductions matches every rule once more, so it goes in short steps. It counts the state that was
   * committed at its first step, and any transactions may come between two. Run it to its end, or `return` it.
   */
  *countRuleStatistics(): Generator<void, RuleStatistics[]> {
    const firings = this.ruleFirings();
    const rules = this.loaded.list().flatMap(([, fileRules]) => fileRules);
    const conclusions = rules.map((rule) => this.inspector.conclusionsOf(rule));
    const deductions = yield* countDeductions(this.store, conclusions);
    return firings.map((entry, index) => ({ ...entry, deductions: deductions[index] }));
  }

  /** The same, at one go. */
  ruleStatistics(): RuleStatistics[] {
    const steps = this.countRuleStatistics();
    for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
  }

  private readAssertions(): void {
    const { network, pendingRows } = this;
    const { flags, triples } = this.store;
    network.facts.reserve(triples.rows.limit);
    if (!this.hasReadStore) {
      this.hasReadStore = true;
      this.undo.push(() => (this.hasReadStore = false));
      for (let row = 1; row < triples.rows.limit; row++) {
        if (flags.get(row) & TripleFlag.Asserted) network.setGiven(row, true);
        else network.visibility.publish(row);
      }
    }
    for (let index = 0; index < pendingRows.length; index++) {
      const row = pendingRows.items[index];
      network.setGiven(row, (flags.get(row) & TripleFlag.Asserted) !== 0);
    }
    pendingRows.clear();
  }

  private loadRules(): void {
    const { loaded, wanted } = this;
    const { visibility } = this.network;
    this.loaded = wanted;
    visibility.setHidesTrivia(wanted.hidesTrivia);
    this.undo.push(() => {
      this.loaded = loaded;
      visibility.setHidesTrivia(loaded.hidesTrivia);
    });
    const [removed, added] = [loaded.without(wanted), wanted.without(loaded)];
    this.strata.update(removed, added);
    this.ruleBase.update(removed, added);
    this.undo.push(this.network.equalityLinks.keep(wanted.usesEquality, this.derivations));
  }

  private endTransaction(): void {
    this.ruleBase.endTransaction();
    this.strata.endTransaction();
  }
}
