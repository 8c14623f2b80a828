import type { Row } from '#rdf';
import { FactState, TIMED_RANK } from './facts.js';
import type { Matcher } from './matcher.js';
import type { Network } from './network.js';
import type { RuleBase } from './rule-base.js';
import { ALWAYS } from './timeline.js';
import type { DerivationSource, DerivationVisitor } from './working-memory.js';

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
    const { triples, facts, timed } = this.network;
    const isInternal = facts.has(row, FactState.Internal);
    for (const { production, at } of this.ruleBase.headsFor(
      triples.predicate(row),
      triples.object(row),
      isInternal,
    )) {
      matcher.open(production.node, {
        accept: (node, rank) => {
          if (rank !== TIMED_RANK) timed.instance = ALWAYS;
          else if (!timed.enter(node, matcher.registers)) return true;
          return visit(production, [...matcher.premises.subarray(0, node.patternCount)], rank);
        },
      });
      if (matcher.unifyRow(production.heads, at, row) && !matcher.search()) return;
    }
  }
}
