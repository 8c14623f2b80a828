import { NO_TERM, type Row, type TermId } from '#rdf';
import { RELATION_KIND } from '../program.js';
import { FactState, TIMED_RANK } from './facts.js';
import type { Production } from './join-node.js';
import type { Matcher } from './matcher.js';
import type { Network } from './network.js';
import type { RuleBase } from './rule-base.js';
import { ALWAYS } from './timeline.js';
import type { DerivationSource, DerivationVisitor, HeadVisitor } from './working-memory.js';

/** Finds the instances that derive a fact by matching rules backward from it, so none has to be stored. */
export class Derivations implements DerivationSource {
  private readonly matcher: Matcher;

  constructor(
    private readonly network: Network,
    private readonly ruleBase: RuleBase,
  ) {
    this.matcher = network.newMatcher();
  }

  /** The terms of the instance that is being visited. */
  get registers(): Int32Array {
    return this.matcher.registers;
  }

  /** Visits those that hold in any round. `network.timed.instance` says in which. */
  forEach(row: Row, visit: DerivationVisitor): void {
    const { matcher } = this;
    const { triples, facts } = this.network;
    const isInternal = facts.has(row, FactState.Internal);
    for (const { production, at } of this.ruleBase.headsFor(
      triples.predicate(row),
      triples.object(row),
      isInternal,
    )) {
      this.open(production, (rank) =>
        visit(production, [...matcher.premises.subarray(0, production.node.patternCount)], rank),
      );
      if (matcher.unifyRow(production.heads, at, row) && !matcher.search()) return;
    }
  }

  forEachWith(predicate: TermId, isWanted: (production: Production) => boolean, visit: HeadVisitor): void {
    const { matcher } = this;
    const isInternal = this.network.dictionary.kind(predicate) === RELATION_KIND;
    for (const { production, at } of this.ruleBase.headsFor(predicate, NO_TERM, isInternal)) {
      if (!isWanted(production)) continue;
      const [subject, predicateSlot, object] = production.heads.slice(at, at + 3);
      this.open(production, (rank) => {
        visit(matcher.registers[subject], matcher.registers[object], rank);
        return true;
      });
      if (matcher.unify(predicateSlot, predicate)) matcher.search();
    }
  }

  private open(production: Production, accept: (highestRank: number) => boolean): void {
    const { matcher } = this;
    const { timed } = this.network;
    matcher.open(production.node, {
      accept(node, rank) {
        if (rank !== TIMED_RANK) timed.instance = ALWAYS;
        else if (!timed.enter(node, matcher.registers)) return true;
        return accept(rank);
      },
    });
  }
}
