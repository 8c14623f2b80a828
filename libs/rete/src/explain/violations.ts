import { isLiteral, literalOf, type Row, type TermText } from '#rdf';
import type { Network } from '../network/network.js';
import { functorOf, showTerm } from '../tuples.js';
import type { Proof } from './proof.js';

export interface Violation {
  readonly severity: 'error' | 'warning';
  readonly rule: string;
  /** The description, followed by the terms involved. */
  readonly message: string;
  /** The report's first argument, which sorts it into a kind. */
  readonly type: string;
  /** The culprit, and then the other terms involved, in N-Triples. */
  readonly terms: readonly string[];
  readonly proof: Proof;
}

const plain = (term: TermText): string => (isLiteral(term) ? literalOf(term).lexical : showTerm(term));

/** Reads `(culprit rb:violation error(type, description, terms…))`. Any other functor than `error` is a warning. */
export function violationOf(row: Row, proof: Proof, { triples, dictionary }: Network): Violation {
  const report = dictionary.text(triples.object(row));
  const { name, args } = functorOf(report) ?? { name: 'warn', args: [report] };
  const [type = name, description = type] = args.slice(0, 2).map(plain);
  const terms = [dictionary.text(triples.subject(row)), ...args.slice(2)].map((term) => showTerm(term));
  return {
    severity: name.toLowerCase() === 'error' ? 'error' : 'warning',
    rule: proof.rule ?? '',
    message: `${description}: ${terms.join(', ')}`,
    type,
    terms,
    proof,
  };
}
