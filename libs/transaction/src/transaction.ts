/**
 * One write to a dataset. The reasoner service, `corollary/engine` and `corollary reason` all change a dataset through
 * this class, so they agree on what a write means and on what is refused.
 *
 * It is open from its construction, and a workspace has one at a time. Make changes, call `finish`, and then `commit`.
 * Between those two, `store.changes` lists the net change. After any error, the only way on is `rollback`.
 */
import { isDeepStrictEqual } from 'node:util';
import { redefine, unionOf, type Definition, type DefinitionChange, type RuleFile } from '#dataset';
import {
  CorollaryError,
  INFERRED_GRAPH,
  INFERRED_GRAPH_IRI,
  Warnings,
  type QuadSink,
  type TermId,
  type TextQuad,
  type TermText,
  type Warn,
} from '#rdf';
import { emptyFileWarning, parseRules, type RuleSet } from '#rete';
import { differenceFrom } from './graph-difference.js';
import { faultsAmong, ValidationFailure } from './validation.js';
import type { Workspace } from './workspace.js';

export class Transaction<Place extends Workspace = Workspace> {
  readonly warnings = new Warnings();
  /** The violations that the write is not to blame for, by their triples. */
  private excused: ReadonlySet<string> | 'all' = new Set();

  /** @param definition The one in force. It follows the transaction's changes; the budgets stay as they were. */
  constructor(
    readonly workspace: Place,
    public definition: Definition,
  ) {
    const { maxDerived, maxSeconds } = definition.settings;
    workspace.reasoner.begin({
      maxDerived: maxDerived ?? 'proportional',
      maxMilliseconds: maxSeconds * 1000,
    });
  }

  /** Gives a new reasoner the rules of a store that was read from a log. What was accepted once has no budget. */
  static reopening<Place extends Workspace>(workspace: Place, definition: Definition): Transaction<Place> {
    const transaction = new Transaction(workspace, definition);
    workspace.reasoner.begin();
    transaction.enforce(undefined, definition);
    transaction.settle();
    return transaction;
  }

  readonly add: QuadSink = (subject, predicate, object, graph) => {
    const { store } = this.workspace;
    const { dictionary } = store;
    store.add(
      dictionary.intern(subject),
      dictionary.intern(predicate),
      dictionary.intern(object),
      this.writableGraph(graph),
    );
  };

  readonly delete: QuadSink = (subject, predicate, object, graph) => {
    const { store } = this.workspace;
    const { dictionary } = store;
    store.delete(
      dictionary.lookup(subject),
      dictionary.lookup(predicate),
      dictionary.lookup(object),
      this.writableGraph(graph),
    );
  };

  writableGraph(graph: TermText): TermId {
    return writable(this.workspace.store.dictionary.intern(graph));
  }

  /** Makes a named graph hold these triples, and keeps the blank nodes that they describe again. */
  replaceGraph(graph: TermText, triples: readonly TextQuad[]): void {
    const { removed, added } = differenceFrom(this.workspace.store, graph, triples);
    for (const [subject, predicate, object] of removed) this.delete(subject, predicate, object, graph);
    for (const [subject, predicate, object] of added) this.add(subject, predicate, object, graph);
  }

  /** Takes rule files as they were stored. A new one goes through `putRules`. */
  redefine(change: DefinitionChange): void {
    const changed = redefine(this.definition, change);
    this.enforce(this.definition, changed);
    this.definition = changed;
  }

  /** Adds or replaces a rule file. Of the prefixes that it is offered, it keeps those that it uses. */
  putRules(name: string, { prefixes, ...file }: RuleFile, warn: Warn = this.warnings.add): void {
    const { reasoner, builtins, limits } = this.workspace;
    const reading = { ...file, prefixes, builtins, maxNesting: limits?.maxNesting, onWarning: warn };
    const rules = parseRules(file.text, reading);
    const emptiness = emptyFileWarning(name, rules, this.definition.rules.has(name));
    if (emptiness) warn(emptiness);
    reasoner.setRules(name, rules);
    const kept =
      Object.keys(rules.usedPrefixes).length === 0 ? file : { ...file, prefixes: rules.usedPrefixes };
    this.definition = redefine(this.definition, { rules: { [name]: kept } });
  }

  /** Moves the clock before any other change. What time alone violates would otherwise block every write. */
  tick(clock: string): void {
    this.redefine({ clock });
    this.settle();
    this.excused = new Set(this.workspace.reasoner.newViolations().map(({ proof }) => proof.triple));
  }

  /** For a write that nobody could correct, such as the restoring of a backup. */
  excuseViolations(): void {
    this.excused = 'all';
  }

  /** Brings the deductions up to date with the changes so far. */
  settle(): void {
    this.workspace.reasoner.settle();
  }

  /** Settles, and validates. Violations that were there before don't count, so data can be mended step by step. */
  finish(): void {
    this.settle();
    const { excused } = this;
    const { validation } = this.definition.settings;
    if (validation === 'none' || excused === 'all') return;
    const added = this.workspace.reasoner.newViolations().filter(({ proof }) => !excused.has(proof.triple));
    const faults = faultsAmong(added, validation);
    if (faults.length > 0) throw new ValidationFailure(faults);
  }

  commit(): void {
    this.workspace.reasoner.commit();
  }

  rollback(): void {
    this.workspace.reasoner.rollback();
  }

  /** Tells the store and the reasoner what differs between two definitions. */
  private enforce(before: Definition | undefined, after: Definition): void {
    const { store, reasoner } = this.workspace;
    const { regime, trivia } = after.settings;
    if (regime !== before?.settings.regime || trivia !== before.settings.trivia)
      reasoner.setRegime(regime, { trivia });
    if (before && hasOtherUnion(before, after)) store.setUnion(unionOf(after.settings));
    if (after.clock !== undefined && after.clock !== before?.clock) reasoner.setClock(after.clock);
    if (before?.rules === after.rules) return;
    for (const name of before?.rules.keys() ?? [])
      if (!after.rules.has(name)) reasoner.setRules(name, undefined);
    // No limit on nesting here: a stored file must open under any configuration.
    const parse = ({ text, ...meaning }: RuleFile): RuleSet => parseRules(text, meaning);
    for (const [name, file] of after.rules)
      if (before?.rules.get(name) !== file) reasoner.setRules(name, parse(file));
  }
}

/** Whether other named graphs join the default graph. */
export function hasOtherUnion(before: Definition, after: Definition): boolean {
  return !isDeepStrictEqual(unionOf(before.settings), unionOf(after.settings));
}

export function writable(graph: TermId): TermId {
  if (graph !== INFERRED_GRAPH) return graph;
  const message = `Only the reasoner writes to <${INFERRED_GRAPH_IRI}>. Change the facts or the rules instead. An export has that graph only with infer=true.`;
  throw new CorollaryError('refused', 'read-only-graph', message);
}
