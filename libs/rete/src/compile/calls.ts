/** The calls that rules are made of, apart from builtins. */
import { createHash } from 'node:crypto';
import { blankTerm, type TermText } from '#rdf';
import type { Call, Operand } from '../program.js';
import { isTuple, partsOf, tupleTerm } from '../tuples.js';

/** The outputs, or for a test whether it passes. Nothing, or `false`, fails the match. */
export type TermFunction = (inputs: TermText[]) => readonly TermText[] | boolean | undefined;

/** A call that works on the terms' texts. */
export function textCall(
  key: string,
  inputs: readonly Operand[],
  outputs: readonly Operand[],
  compute: TermFunction,
): Call {
  return {
    key,
    inputs,
    outputs,
    evaluate(values, context) {
      const results = compute(inputs.map((_, index) => context.dictionary.text(values[index])));
      if (typeof results !== 'object') return results === true && outputs.length === 0;
      if (results.length !== outputs.length) return false;
      results.forEach((term, index) => (values[inputs.length + index] = context.make(term)));
      return true;
    },
  };
}

/** Binds `target` to the term of `source`. */
export function copyCall(source: Operand, target: Operand): Call {
  return {
    key: 'copy',
    law: 'copy',
    inputs: [source],
    outputs: [target],
    evaluate(values) {
      values[1] = values[0];
      return true;
    },
  };
}

export function differentTermsCall(left: Operand, right: Operand): Call {
  return {
    key: 'differ',
    law: 'differs',
    inputs: [left, right],
    outputs: [],
    evaluate: (values) => values[0] !== values[1],
  };
}

export function packCall(parts: readonly Operand[], tuple: Operand): Call {
  return { ...textCall('pack', parts, [tuple], (terms) => [tupleTerm(terms)]), law: 'tuple' };
}

/** Ties a tuple to its parts in both directions, so that a match can start from either side. */
export function tupleCalls(parts: readonly Operand[], tuple: Operand): Call[] {
  return [
    { ...textCall('unpack', [tuple], parts, ([term]) => isTuple(term) && partsOf(term)), law: 'tuple' },
    packCall(parts, tuple),
  ];
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/**
 * Makes the blank node that `origin` and the inputs determine, so a restored copy of a dataset has the same.
 * The labels end up in logs and snapshots, so the recipe must never change.
 */
export function blankNodeCall(origin: string, inputs: readonly Operand[], output: Operand): Call {
  return {
    key: `blank ${origin}`,
    inputs,
    outputs: [output],
    evaluate(values, { dictionary }) {
      const terms = inputs.map((_, index) => dictionary.text(values[index]));
      values[inputs.length] = dictionary.intern(blankTerm(`r${digest(tupleTerm([origin, ...terms]))}`));
      return true;
    },
  };
}
