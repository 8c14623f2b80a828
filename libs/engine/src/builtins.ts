import { termText } from '#rdf';
import type { CustomBuiltin } from '#rete';
import type { BlankNode, Literal, NamedNode } from '@rdfjs/types';
import { termOf } from './terms.js';

/** A test or a function for rule bodies. Its arguments in a rule are its inputs and then its outputs. */
export interface Builtin {
  readonly inputs: number;
  /** None by default, which makes it a test. */
  readonly outputs?: number;
  /**
   * A test returns whether it passes, and a function its outputs, or nothing to fail the match.
   * It must be pure, since it is called again to withdraw what it gave.
   */
  evaluate(
    ...inputs: (NamedNode | BlankNode | Literal)[]
  ): boolean | readonly (NamedNode | BlankNode | Literal)[] | undefined;
}

/** @internal */
export function onTexts(builtin: Builtin): CustomBuiltin {
  return {
    inputs: builtin.inputs,
    outputs: builtin.outputs,
    evaluate(...texts) {
      const result = builtin.evaluate(...texts.map(termOf));
      if (Array.isArray(result)) return result.map(termText);
      if (result === undefined || typeof result === 'boolean') return result;
      throw new TypeError(
        'A builtin must return a boolean, an array of terms, or nothing. It can not be async.',
      );
    },
  };
}
