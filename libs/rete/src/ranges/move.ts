/**
 * One fact takes the place of another that has the same subject, predicate and rank, in every round: the clock ticks,
 * or a threshold moves. For a body that only compares their objects, nearly every instance with the old fact has a twin with the new
 * one, which gives the same heads the same support. Those are neither discounted nor counted.
 */
import { NO_TERM, type Row, type TripleTable } from '#rdf';
import type { JoinNode } from '../network/join-node.js';
import type { Candidates, Matcher, MatchSink } from '../network/matcher.js';
import { triggerOf, type PartialMatch } from '../network/partial-matches.js';

export class Move {
  /** For each pattern whose trigger is left out: the rows with which an instance may have no twin. */
  private readonly swept = new Map<JoinNode, Map<number, readonly Candidates[]>>();

  constructor(
    readonly successor: Row,
    private readonly isInternal: boolean,
    private readonly triples: TripleTable,
  ) {}

  get isEmpty(): boolean {
    return this.swept.size === 0;
  }

  cover({ node, order }: PartialMatch, candidates: readonly Candidates[]): void {
    this.swept.set(
      node,
      (this.swept.get(node) ?? new Map<number, readonly Candidates[]>()).set(order[0], candidates),
    );
  }

  covers({ node, order }: PartialMatch): boolean {
    return this.swept.get(node)?.has(order[0]) ?? false;
  }

  /** Does for the old fact or the new one what its covered triggers would, less the twins. */
  search(row: Row, matcher: Matcher, sink: MatchSink): void {
    for (const [node, patterns] of this.swept) {
      for (const [pattern, candidates] of patterns) {
        const trigger = triggerOf(node, pattern);
        const seen = new Set<string>();
        const once: MatchSink = {
          accept(_, rank) {
            const { size } = seen;
            seen.add(matcher.registers.subarray(0, node.variables.size).join());
            return seen.size === size || sink.accept(node, rank);
          },
        };
        for (const { patterns: part, rows } of [...candidates, ...this.repeats(node, pattern, row)]) {
          for (let at = 0; at < rows.length; at += part.length) {
            const terms = [...node.template];
            if (part.every((each, index) => this.bind(terms, node, each, rows[at + index])))
              matcher.searchFrom({ ...trigger, terms }, row, once);
          }
        }
      }
    }
  }

  /** An instance that has the fact twice has no twin. One that has it in an earlier pattern is that trigger's. */
  private repeats(node: JoinNode, pattern: number, row: Row): Candidates[] {
    const repeats: Candidates[] = [];
    for (let later = pattern + 1; later < node.patternCount; later++) {
      if (!this.isInternal || node.termAt(later, 1) !== NO_TERM)
        repeats.push({ patterns: [later], rows: [row] });
    }
    return repeats;
  }

  private bind(terms: number[], { patterns }: JoinNode, pattern: number, row: Row): boolean {
    const { cells } = this.triples.rows;
    return [0, 1, 2].every((place) => {
      const term = cells[row * 3 + place];
      return (terms[patterns[pattern * 3 + place]] ||= term) === term;
    });
  }
}
