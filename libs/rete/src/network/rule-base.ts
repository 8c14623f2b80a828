/**
 * The rules in the network. Join nodes and productions are shared by every rule that has them, so replacing
 * a rule file costs only the implications that differ.
 */
import { NO_TERM, type TermId } from '#rdf';
import type { CompiledRule, Implication } from '../program.js';
import { guardedBody, JoinNode, Production, sharingKeys } from './join-node.js';
import type { Candidates } from './matcher.js';
import type { Network } from './network.js';
import type { UndoLog } from './undo-log.js';

export class RuleBase {
  private readonly nodes = new Map<string, JoinNode>();
  private readonly productions = new Map<string, Production>();
  /** Nodes that are out of the network, but keep their constants until the transaction ends. */
  private readonly idle = new Set<JoinNode>();
  private headIndex: Map<string, Head[]> | undefined;

  constructor(
    private readonly network: Network,
    private readonly undo: UndoLog,
  ) {}

  /** Takes `removed` out and puts `added` in, and brings the facts to their fixpoint. */
  update(removed: readonly CompiledRule[], added: readonly CompiledRule[]): void {
    const { network } = this;
    const fresh: Production[] = [];
    for (const rule of added) {
      for (const implication of rule.implications) {
        const production = this.productionFor(implication);
        if (production.owners.length === 0) fresh.push(production);
        production.owners.push(rule);
        this.undo.push(() => this.disown(production, rule));
      }
    }
    // The last added is the cheapest to take out of a node's lists.
    const leaving = removed.toReversed().map((rule) => [rule, this.productionsOf(rule)] as const);
    const sole = leaving.flatMap(([, productions]) =>
      productions.filter(({ owners }) => owners.length === 1),
    );
    for (const { before, after, differing } of network.ranges.retunings(sole, fresh)) {
      after.firings = before.firings;
      this.withdraw(before, differing);
      this.introduce(after, differing);
    }
    for (const [rule, productions] of leaving) {
      for (const production of productions) {
        if (production.owners.length === 1 && production.isCounted) this.withdraw(production);
        this.disown(production, rule);
        this.undo.push(() => this.own(production, rule));
      }
    }
    // Facts that wait are linked first: one search of a new body is cheaper than one for each fact.
    network.propagate();
    for (const production of fresh) if (!production.isCounted) this.introduce(production);
    network.propagate();
  }

  productionsOf(rule: CompiledRule): Production[] {
    return rule.implications.flatMap(
      (implication) => this.productions.get(sharingKeys(implication).whole) ?? [],
    );
  }

  /** The heads that may give a fact with this predicate and object. `NO_TERM` stands for any. */
  headsFor(predicate: TermId, object: TermId, isInternal: boolean): Head[] {
    const index = (this.headIndex ??= this.indexHeads());
    const predicates = predicate === NO_TERM ? ['*'] : isInternal ? [predicate] : [predicate, NO_TERM];
    const objects = object === NO_TERM ? ['*'] : [object, NO_TERM];
    return predicates.flatMap((first) => objects.flatMap((second) => index.get(`${first} ${second}`) ?? []));
  }

  /** Called after a commit or a rollback, before the dictionary frees terms. */
  endTransaction(): void {
    if (this.idle.size === 0) return;
    for (const node of this.idle) {
      this.nodes.delete(node.key);
      this.network.ranges.remove(node);
      node.dispose();
    }
    this.idle.clear();
    // The id of a private relation may now be used again for an ordinary predicate.
    this.network.alpha.invalidate();
  }

  private introduce(production: Production, among?: Candidates): void {
    this.attach(production);
    this.undo.push(() => this.detach(production));
    this.network.applyProduction(production, true, among);
  }

  private withdraw(production: Production, among?: Candidates): void {
    this.network.applyProduction(production, false, among);
    this.detach(production);
    this.undo.push(() => this.attach(production));
  }

  private productionFor(implication: Implication): Production {
    const keys = sharingKeys(implication);
    let production = this.productions.get(keys.whole);
    if (production) return production;
    let node = this.nodes.get(keys.body);
    if (node === undefined) {
      node = new JoinNode(keys.body, guardedBody(implication), this.network.dictionary);
      this.nodes.set(keys.body, node);
      this.network.ranges.add(node);
      this.idle.add(node);
    }
    production = new Production(keys.whole, node, implication);
    this.productions.set(keys.whole, production);
    return production;
  }

  private own(production: Production, rule: CompiledRule): void {
    production.owners.push(rule);
    this.productions.set(production.key, production);
  }

  private disown(production: Production, rule: CompiledRule): void {
    production.owners.splice(production.owners.indexOf(rule), 1);
    if (production.owners.length === 0) this.productions.delete(production.key);
  }

  private attach(production: Production): void {
    const { node } = production;
    if (this.idle.delete(node))
      this.network.alpha.add(
        node,
        production.owners.some(({ isOfRegime }) => isOfRegime),
      );
    node.productions.push(production);
    production.isCounted = true;
    // Partial matches lack the constants that the production's heads have brought.
    this.network.alpha.invalidate();
    this.headIndex = undefined;
  }

  private detach(production: Production): void {
    const { node } = production;
    node.productions.splice(node.productions.lastIndexOf(production), 1);
    production.isCounted = false;
    this.headIndex = undefined;
    if (node.productions.length > 0) return;
    this.network.alpha.remove(node);
    this.idle.add(node);
  }

  /** Files each head under its constants, and under `*` for a search that leaves one open. */
  private indexHeads(): Map<string, Head[]> {
    const index = new Map<string, Head[]>();
    for (const production of this.productions.values()) {
      const { heads, node } = production;
      for (let at = 0; at < heads.length; at += 3) {
        for (const predicate of [node.template[heads[at + 1]], '*']) {
          for (const object of [node.template[heads[at + 2]], '*']) {
            const filed = index.get(`${predicate} ${object}`);
            if (filed) filed.push({ production, at });
            else index.set(`${predicate} ${object}`, [{ production, at }]);
          }
        }
      }
    }
    return index;
  }
}

/** One head of a production: the three slots from `production.heads[at]` on. */
export interface Head {
  readonly production: Production;
  readonly at: number;
}
