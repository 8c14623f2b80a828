/** What literals stand for: Jena's `isDType`, and the tests that the regimes need. */
import { createRequire } from 'node:module';
import {
  iriOf,
  isBlank,
  isIllFormed,
  isInValueSpace,
  isIri,
  isKnownDatatype,
  isLiteral,
  literalOf,
  RDF,
  RDFS,
  sameValueKey,
  TermKind,
  termValue,
  XSD,
  type TermText,
} from '#rdf';
import { functorTag, tupleTerm } from '../tuples.js';
import type { BuiltinTable } from './builtin.js';
import { termTest } from './term-builtins.js';

const XML_LITERAL = `${RDF}XMLLiteral`;
const CLOSING_BRACKET = '>'.charCodeAt(0);
/** A colon in the first segment of an IRI reference must end a scheme. */
const BAD_SCHEME = /^(?![a-z][a-z0-9+.-]*:)[^/?#:]*:/i;

function isWellFormedXml(content: string): boolean {
  const { SaxesParser } = createRequire(import.meta.url)(
    '@rubensworks/saxes',
  ) as typeof import('@rubensworks/saxes');
  try {
    new SaxesParser({ fragment: true, xmlns: true }).write(content).close();
    return true;
  } catch {
    return false;
  }
}

function isIllTyped(term: TermText): boolean {
  if (!isLiteral(term)) return false;
  const { lexical, datatype } = literalOf(term);
  if (datatype === XML_LITERAL) return !isWellFormedXml(lexical);
  return datatype === `${XSD}anyURI` ? BAD_SCHEME.test(lexical) : isIllFormed(term);
}

/** Whether we can tell the literal's value from every other. */
function hasKnownValue(term: TermText): boolean {
  if (!isLiteral(term) || isIllTyped(term)) return false;
  const { datatype } = literalOf(term);
  return datatype === XML_LITERAL || isKnownDatatype(datatype);
}

function hasDatatype(term: TermText, datatypeTerm: TermText): boolean {
  if (isBlank(term)) return true;
  if (!isLiteral(term) || !isIri(datatypeTerm) || isIllTyped(term)) return false;
  const datatype = iriOf(datatypeTerm);
  if (datatype === `${RDFS}Literal` || datatype === literalOf(term).datatype) return true;
  const value = termValue(term);
  return value !== undefined && isInValueSpace(value, datatype);
}

function isOutside(term: TermText, datatypeTerm: TermText): boolean {
  if (!hasKnownValue(term) || !isIri(datatypeTerm)) return false;
  const datatype = iriOf(datatypeTerm);
  return (datatype === XML_LITERAL || isKnownDatatype(datatype)) && !hasDatatype(term, datatypeTerm);
}

export const DATATYPE_BUILTINS: BuiltinTable = {
  isDType: termTest(2, false, hasDatatype),
  notDType: termTest(2, true, (term, datatype) => !hasDatatype(term, datatype)),
  outsideDatatype: termTest(2, false, isOutside),
  differentValues: termTest(
    2,
    false,
    (left, right) =>
      hasKnownValue(left) && hasKnownValue(right) && sameValueKey(left) !== sameValueKey(right),
  ),
  illTyped: {
    arity: [1, 1],
    // It runs for every triple, so it decodes only the literals that end in a datatype.
    body: (use) =>
      use.add({
        key: 'illTyped',
        inputs: [use.input(0)],
        outputs: [],
        evaluate: (values, { dictionary }) =>
          dictionary.kind(values[0]) === TermKind.Literal &&
          dictionary.byteAt(values[0], dictionary.byteLength(values[0]) - 1) === CLOSING_BRACKET &&
          isIllTyped(dictionary.text(values[0])),
      }),
  },
  valueKey: {
    arity: [2, 2],
    body: (use) =>
      use.add({
        key: 'valueKey',
        inputs: [use.input(0)],
        outputs: [use.termOutput(1)],
        evaluate(values, context) {
          const { dictionary } = context;
          values[1] =
            dictionary.kind(values[0]) === TermKind.Literal
              ? context.make(tupleTerm([functorTag('value'), sameValueKey(dictionary.text(values[0]))]))
              : values[0];
          return true;
        },
      }),
  },
};
