import type { TripleTable } from '#rdf';
import type { Facts } from '../network/facts.js';
import type { JoinNode } from '../network/join-node.js';
import { Matcher } from '../network/matcher.js';
import type { PartialMatch } from '../network/partial-matches.js';
import type { CallContext } from '../program.js';
import type { Filling, NodeRanges } from './node-ranges.js';
import type { Movement } from './sweep.js';

/** Made once, since making an error takes longer than a short search. */
const OUT_OF_STEPS = new Error('The trial has taken all its steps');

/** Runs searches to no effect, to learn whether they are short. */
export class Trial {
  private readonly matcher: Matcher;
  private stepsLeft = 0;
  private filling: Filling = 'never';

  constructor(
    host: CallContext & { readonly triples: TripleTable; readonly facts: Facts },
    rangesOf: (node: JoinNode) => NodeRanges,
  ) {
    const step = (): void => {
      if (--this.stepsLeft < 0) throw OUT_OF_STEPS;
    };
    this.matcher = new Matcher(
      host.triples,
      host.facts,
      host,
      { step },
      {
        seek: (node, registers, most) =>
          rangesOf(node).seek(registers, Math.min(most, this.stepsLeft), this.filling),
      },
    );
  }

  /** Whether the searches from the facts at both ends of the movement visit so few rows. */
  isShort(trigger: PartialMatch, { subject, from, to }: Movement, steps: number, filling: Filling): boolean {
    const predicate = trigger.node.termAt(trigger.order[0], 1);
    [this.stepsLeft, this.filling] = [steps, filling];
    try {
      for (const object of new Set([from, to]))
        this.matcher.searchFromTerms(trigger, [subject, predicate, object], { accept: () => true });
      return true;
    } catch (error) {
      if (error === OUT_OF_STEPS) return false;
      throw error;
    }
  }
}
