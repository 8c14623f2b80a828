import type { Proof, Violation } from '#dataset/answers';
import { isLiteral, literalOf, type Row, type TermText } from '#rdf';
import type { Network } from '../network/network.js';
import { functorOf, showTerm } from '../tuples.js';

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
