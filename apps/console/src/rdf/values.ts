import { iriOf, isIri, isLiteral, literalOf, XSD, type TermText } from '#rdf/portable';

const NUMERIC_TYPE = /^(?:integer|decimal|double|float|long|int|short|byte|unsigned\w+|\w+Integer)$/;
const NUMERAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const collator = new Intl.Collator(undefined, { numeric: true });

/** An IRI without its brackets, or a literal's text. */
export function valueOf(term: TermText): string {
  if (isIri(term)) return iriOf(term);
  return isLiteral(term) ? literalOf(term).lexical : term;
}

export function isNumber(term: TermText): boolean {
  if (!isLiteral(term)) return false;
  const { lexical, datatype } = literalOf(term);
  return datatype.startsWith(XSD) && NUMERIC_TYPE.test(datatype.slice(XSD.length)) && NUMERAL.test(lexical);
}

/** Numbers by value and first; the rest by text. */
export function compareValues(left: TermText, right: TermText): number {
  const [isLeftNumber, isRightNumber] = [isNumber(left), isNumber(right)];
  if (isLeftNumber !== isRightNumber) return isLeftNumber ? -1 : 1;
  if (isLeftNumber) return Number(valueOf(left)) - Number(valueOf(right));
  return collator.compare(valueOf(left), valueOf(right));
}
