/** Tests of a term's kind, comparisons and arithmetic. */
import {
  iriOf,
  isBlank,
  isIllFormed,
  isInValueSpace,
  isIri,
  isKnownDatatype,
  isLiteral,
  literalOf,
  RDFS,
  termValue,
  typedTerm,
  valueTerm,
  XSD,
  type TermText,
} from '#rdf';
import { isTuple } from '../tuples.js';
import type { Builtin, BuiltinTable } from './builtin.js';
import { arithmetic, equalityCall, numberOf, order } from './values.js';

export const ONE = typedTerm('1', `${XSD}integer`);

/** @param ifUnbound The result for an argument that nothing binds. */
function test(arity: number, ifUnbound: boolean, passes: (...terms: TermText[]) => boolean): Builtin {
  return {
    arity: [arity, arity],
    body(use) {
      if (use.indexes().every((index) => use.isBound(index)))
        use.compute(use.indexes(), [], (terms) => passes(...terms));
      else use.require(ifUnbound);
    },
  };
}

function equality(expected: boolean): Builtin {
  return {
    arity: [2, 2],
    body(use) {
      if (use.isBound(0) && use.isBound(1)) use.add(equalityCall(use.input(0), use.input(1), expected));
      else use.require(!expected);
    },
  };
}

function comparison(passes: (sign: number) => boolean): Builtin {
  return {
    arity: [2, 2],
    body: (use) => use.compute([0, 1], [], ([left, right]) => passes(order(left, right))),
  };
}

function operation(compute: (left: TermText, right: TermText) => TermText | undefined): Builtin {
  return {
    arity: [3, 3],
    body: (use) => use.compute([0, 1], [use.output(2)], ([left, right]) => listOf(compute(left, right))),
  };
}

function listOf(term: TermText | undefined): TermText[] | undefined {
  return term === undefined ? undefined : [term];
}

function quotient(left: TermText, right: TermText): TermText | undefined {
  const [dividend, divisor] = [numberOf(left), numberOf(right)];
  if (dividend?.kind !== 'integer' || divisor?.kind !== 'integer') return arithmetic('/', left, right);
  return divisor.value === 0n
    ? undefined
    : valueTerm({ kind: 'integer', value: dividend.value / divisor.value });
}

function choice(takesLeft: (sign: number) => boolean): Builtin {
  return operation((left, right) => {
    const sign = order(left, right);
    if (Number.isNaN(sign)) return undefined;
    return takesLeft(sign) ? left : right;
  });
}

function hasDatatype(term: TermText, datatypeTerm: TermText): boolean {
  if (isBlank(term)) return true;
  if (!isLiteral(term) || !isIri(datatypeTerm) || isIllFormed(term)) return false;
  const datatype = iriOf(datatypeTerm);
  if (datatype === `${RDFS}Literal` || datatype === literalOf(term).datatype) return true;
  const value = termValue(term);
  return value !== undefined && isInValueSpace(value, datatype);
}

/** Whether a literal has no value at all, or one that a datatype that we know can't hold. */
function clashesWith(term: TermText, datatypeTerm: TermText): boolean {
  if (!isLiteral(term) || !isIri(datatypeTerm)) return false;
  const value = termValue(term);
  if (value === undefined) return isIllFormed(term);
  return isKnownDatatype(iriOf(datatypeTerm)) && !isInValueSpace(value, iriOf(datatypeTerm));
}

export const TERM_BUILTINS: BuiltinTable = {
  isLiteral: test(1, false, isLiteral),
  notLiteral: test(1, true, (term) => !isLiteral(term) && !isTuple(term)),
  isBNode: test(1, false, isBlank),
  notBNode: test(1, true, (term) => !isBlank(term)),
  isFunctor: test(1, false, isTuple),
  notFunctor: test(1, true, (term) => !isTuple(term)),
  isDType: test(2, false, hasDatatype),
  notDType: test(2, true, (term, datatype) => !hasDatatype(term, datatype)),
  outsideDatatype: test(2, false, clashesWith),
  bound: {
    arity: [0, Infinity],
    body: (use) => use.require(use.indexes().every((index) => use.isBound(index))),
  },
  unbound: {
    arity: [0, Infinity],
    body: (use) => use.require(!use.indexes().some((index) => use.isBound(index))),
  },
  equal: equality(true),
  notEqual: equality(false),
  lessThan: comparison((sign) => sign < 0),
  greaterThan: comparison((sign) => sign > 0),
  le: comparison((sign) => sign <= 0),
  ge: comparison((sign) => sign >= 0),
  sum: operation((left, right) => arithmetic('+', left, right)),
  difference: operation((left, right) => arithmetic('-', left, right)),
  product: operation((left, right) => arithmetic('*', left, right)),
  quotient: operation(quotient),
  min: choice((sign) => sign <= 0),
  max: choice((sign) => sign > 0),
  addOne: {
    arity: [2, 2],
    body(use) {
      if (use.isBound(0)) use.compute([0], [use.output(1)], ([term]) => listOf(arithmetic('+', term, ONE)));
      else use.compute([1], [use.output(0)], ([term]) => listOf(arithmetic('-', term, ONE)), 'subtractOne');
    },
  },
};
