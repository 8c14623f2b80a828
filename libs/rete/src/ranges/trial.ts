import type { Row, TermId, TripleTable } from '#rdf';
import type { Facts } from '../network/facts.js';
import type { JoinNode } from '../network/join-node.js';
import { Matcher } from '../network/matcher.js';
import type { PartialMatch } from '../network/partial-matches.js';
import type { CallContext } from '../program.js';
import type { Filling, NodeRanges } from './node-ranges.js';

/** Made once, since making an error takes longer than a short search. */
const OUT_OF_STEPS = new Error('The trial has taken all its steps');

/** Runs searches to no effect, to learn whether they are short. */
export class Trial {
  private readonly matcher: Matcher;
  private readonly triples: TripleTable;
  private stepsLeft = 0;
  private filling: Filling = 'never';

  constructor(
    host: CallContext & { readonly triples: TripleTable; readonly facts: Facts },
    rangesOf: (node: JoinNode) => NodeRanges,
  ) {
    const step = (): void => {
      if (--this.stepsLeft < 0) throw OUT_OF_STEPS;
    };
    this.triples = host.triples;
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

  /** Whether the searches from the fact, and from the same with another object, visit so few rows. */
  isShort(trigger: PartialMatch, row: Row, otherObject: TermId, steps: number, filling: Filling): boolean {
    const { matcher, triples } = this;
    [this.stepsLeft, this.filling] = [steps, filling];
    try {
      for (const object of new Set([triples.object(row), otherObject]))
        matcher.searchFromTerms(trigger, [triples.subject(row), triples.predicate(row), object], {
          accept: () => true,
        });
      return true;
    } catch (error) {
      if (error === OUT_OF_STEPS) return false;
      throw error;
    }
  }
}
