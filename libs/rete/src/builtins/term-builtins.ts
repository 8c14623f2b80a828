/** Tests of a term's kind, comparisons and arithmetic. */
import { integerValue, TermKind, valueTerm, type TermText } from '#rdf';
import { differentTermsCall } from '../compile/calls.js';
import type { Evaluate } from '../program.js';
import { TUPLE_KIND } from '../tuples.js';
import type { Builtin, BuiltinTable } from './builtin.js';
import { arithmetic, asOutputs, equalityCall, numberOf, ONE, order } from './values.js';

/** @param ifUnbound The result for an argument that nothing binds. */
export function termTest(
  arity: number,
  ifUnbound: boolean,
  passes: (...terms: TermText[]) => boolean,
): Builtin {
  return {
    arity: [arity, arity],
    body(use) {
      if (use.indexes().every((index) => use.isBound(index)))
        use.compute(use.indexes(), [], (terms) => passes(...terms));
      else use.require(ifUnbound);
    },
  };
}

function kindTest(ifUnbound: boolean, passes: (kind: number) => boolean): Builtin {
  const evaluate: Evaluate = (values, { dictionary }) => passes(dictionary.kind(values[0]));
  return {
    arity: [1, 1],
    body(use) {
      if (use.isBound(0)) use.add({ key: use.clause.name, inputs: [use.input(0)], outputs: [], evaluate });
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
    body: (use) => use.compute([0, 1], [use.output(2)], ([left, right]) => asOutputs(compute(left, right))),
  };
}

function quotient(left: TermText, right: TermText): TermText | undefined {
  const [dividend, divisor] = [numberOf(left), numberOf(right)];
  if (dividend?.kind !== 'integer' || divisor?.kind !== 'integer') return arithmetic('/', left, right);
  return divisor.value === 0n ? undefined : valueTerm(integerValue(dividend.value / divisor.value));
}

function choice(takesLeft: (sign: number) => boolean): Builtin {
  return operation((left, right) => {
    const sign = order(left, right);
    if (Number.isNaN(sign)) return undefined;
    return takesLeft(sign) ? left : right;
  });
}

export const TERM_BUILTINS: BuiltinTable = {
  isLiteral: kindTest(false, (kind) => kind === TermKind.Literal),
  notLiteral: kindTest(true, (kind) => kind !== TermKind.Literal && kind !== TUPLE_KIND),
  isBNode: kindTest(false, (kind) => kind === TermKind.Blank),
  notBNode: kindTest(true, (kind) => kind !== TermKind.Blank),
  isFunctor: kindTest(false, (kind) => kind === TUPLE_KIND),
  notFunctor: kindTest(true, (kind) => kind !== TUPLE_KIND),
  differentTerms: { arity: [2, 2], body: (use) => use.add(differentTermsCall(use.input(0), use.input(1))) },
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
      if (use.isBound(0) || !use.isBound(1))
        use.compute([0], [use.output(1)], ([term]) => asOutputs(arithmetic('+', term, ONE)));
      else
        use.compute([1], [use.output(0)], ([term]) => asOutputs(arithmetic('-', term, ONE)), 'subtractOne');
    },
  },
};
