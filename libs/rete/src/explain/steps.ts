/** How facts and conditions read in an explanation. */
import { NO_TERM, type Row, type TermId } from '#rdf';
import { numberVariables, type Production } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import type { Operator } from '../operators/operator.js';
import { CLOCK, isRelation, type Operand } from '../program.js';
import { showTerm, UNIT } from '../tuples.js';

export class StepWriter {
  constructor(
    private readonly network: Network,
    readonly operators: ReadonlyMap<TermId, Operator>,
  ) {}

  /** An N-Triples line, or for an internal fact the clause that it stands for. */
  fact(row: Row): string {
    const { triples, dictionary } = this.network;
    const predicate = triples.predicate(row);
    const [subject, object] = [triples.subject(row), triples.object(row)].map((term) =>
      dictionary.text(term),
    );
    return (
      this.operators.get(predicate)?.spec.describe(subject, object) ??
      showTriple(subject, dictionary.text(predicate), object)
    );
  }

  /** Shows each operand of a production as its term, or as the variable that it is where `terms` has none. */
  operands({ implication }: Production, terms: ArrayLike<TermId>): (operand: Operand) => string {
    const slots = numberVariables(implication);
    return (operand) => {
      const slot = slots.get(operand);
      if (slot === undefined) return operand;
      return terms[slot] === NO_TERM
        ? operand.replace('? ', '?_')
        : this.network.dictionary.text(terms[slot]);
    };
  }

  /** The builtins of a production, with these terms filled in. */
  conditions(production: Production, terms: ArrayLike<TermId>): string[] {
    if (production.node.calls.length === 0) return [];
    const textOf = this.operands(production, terms);
    const show = (operand: Operand): string => showTerm(textOf(operand));
    return [...new Set(production.implication.calls.flatMap((call) => call.describe?.(show) ?? []))];
  }
}

export function showTriple(subject: string, predicate: string, object: string): string {
  if (!isRelation(predicate)) return `${showTerm(subject)} ${predicate} ${showTerm(object)} .`;
  const name = predicate === CLOCK ? 'now' : predicate.slice(1).split(' ')[0];
  const args = [subject, object].filter((term) => term !== UNIT);
  return `${name}(${args.map((term) => showTerm(term)).join(', ')})`;
}
