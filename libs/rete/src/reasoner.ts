/**
 * Keeps the deductions in a store equal to what its asserted triples and the rules imply.
 *
 * A transaction runs from `begin` to `commit` or `rollback`. In it the caller changes the store directly,
 * and the rules through this class; nothing is derived until `settle`. After `settle`, `store.changes` has
 * the net change, deductions included. If `settle` throws, the only way on is `rollback`.
 */
import {
  CorollaryError,
  IntList,
  isIllFormed,
  NO_ROW,
  TripleFlag,
  typedTerm,
  XSD,
  type QuadStore,
  type Row,
} from '#rdf';
import type { BudgetLimits } from './network/budget.js';
import { Derivations } from './network/derivations.js';
import { Network, type NetworkOptions } from './network/network.js';
import { RuleBase } from './network/rule-base.js';
import { UndoLog } from './network/undo-log.js';
import { Strata } from './operators/strata.js';
import { CLOCK, type CompiledRule, type RuleSet } from './program.js';
import { UNIT } from './tuples.js';

export type ReasonerOptions = NetworkOptions;

export interface RuleStatistics {
  readonly file: string;
  readonly rule: string;
  /** How many matches the rule has found since it was added, including those withdrawn since. */
  readonly firings: number;
  /** How many of the deductions that readers see now it gives. Several rules may give the same one. */
  readonly deductions: number;
}

export class Reasoner {
  private readonly undo = new UndoLog();
  private readonly network: Network;
  private readonly ruleBase: RuleBase;
  private readonly derivations: Derivations;
  private readonly strata: Strata;
  /** The rule files in the network, and the changes to them that wait for `settle`. */
  private files = new Map<string, RuleSet>();
  private readonly pendingFiles = new Map<string, RuleSet | undefined>();
  /** Rows that entered or left the input since the last `settle`. */
  private readonly pendingRows = new IntList();
  private hasReadStore = false;
  private clockRow = NO_ROW;

  /** The store may already hold asserted quads, and deductions from a log, which the first transaction corrects. */
  constructor(
    private readonly store: QuadStore,
    options: ReasonerOptions = {},
  ) {
    this.network = new Network(store, options);
    this.ruleBase = new RuleBase(this.network, this.undo);
    this.derivations = new Derivations(this.network, this.ruleBase);
    this.strata = new Strata(this.network, this.ruleBase, this.derivations, this.undo);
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
    const files = new Map([...this.files, ...this.pendingFiles]);
    return [...files.values()].some((file) => file?.usesClock);
  }

  begin(budget: BudgetLimits = {}): void {
    this.network.begin(budget);
  }

  /** Puts, replaces or removes a rule file. */
  setRules(name: string, rules: RuleSet | undefined): void {
    this.pendingFiles.set(name, rules);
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
    this.readAssertions();
    if (this.pendingFiles.size > 0) this.applyRuleChanges();
    this.strata.settle();
    this.network.visibility.publishHidden();
  }

  commit(): void {
    this.settle();
    this.undo.commit();
    this.network.commit();
    this.ruleBase.endTransaction();
    this.strata.endTransaction();
    this.store.commit();
  }

  rollback(): void {
    this.pendingFiles.clear();
    this.pendingRows.clear();
    this.undo.rollback();
    this.network.rollback();
    this.strata.rollback();
    this.ruleBase.endTransaction();
    this.strata.endTransaction();
    this.store.rollback();
  }

  /** Counting the deductions matches every rule once more, so this costs about as much as deriving them. */
  ruleStatistics(): RuleStatistics[] {
    return [...this.files].flatMap(([file, { rules }]) =>
      rules.map((rule) => ({ file, rule: rule.name, ...this.measure(rule) })),
    );
  }

  private measure(rule: CompiledRule): { firings: number; deductions: number } {
    const { triples, flags } = this.store;
    const matcher = this.network.newMatcher();
    const deductions = new Set<Row>();
    let firings = 0;
    for (const { node, heads, firings: count, implication } of this.ruleBase.productionsOf(rule)) {
      if (implication.isHelper) continue;
      firings += count;
      const accept = (): boolean => {
        const { registers } = matcher;
        for (let at = 0; at < heads.length; at += 3) {
          const row = triples.find(registers[heads[at]], registers[heads[at + 1]], registers[heads[at + 2]]);
          if (flags.get(row) & TripleFlag.Inferred) deductions.add(row);
        }
        return true;
      };
      matcher.open(node, { accept });
      matcher.search();
    }
    return { firings, deductions: deductions.size };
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

  private applyRuleChanges(): void {
    const before = this.files;
    this.undo.push(() => (this.files = before));
    this.files = new Map(before);
    const changes = [...this.pendingFiles];
    this.pendingFiles.clear();
    for (const [name, rules] of changes) {
      if (rules) this.files.set(name, rules);
      else this.files.delete(name);
    }
    const removed = changes.flatMap(([name]) => before.get(name)?.rules ?? []);
    const added = changes.flatMap(([, rules]) => rules?.rules ?? []);
    this.strata.update(removed, added);
    this.ruleBase.update(removed, added);
  }
}
