/**
 * `FILTER(?a = ?b)` between patterns that share no variable would scan one side for each change to the other. Each side
 * gets a table instead, with a key that equal values share, and the two join on that. The filter still decides.
 */
import {
  certainVariables,
  conjuncts,
  EQUALITY_KEY,
  expressionVariables,
  isPure,
  possibleVariables,
  type Algebra,
  type Expression,
} from '#sparql';
import { connectedParts } from './shapes.js';

/** Two keys must not meet by their names, wherever they stand. */
let keyCount = 0;

function keyed(input: Algebra, side: Expression, variable: string): Algebra {
  const key: Expression = { type: 'call', name: EQUALITY_KEY, args: [side] };
  // An unbound key would join with every other.
  const expression: Expression = {
    type: 'call',
    name: 'coalesce',
    args: [key, { type: 'term', term: '""' }],
  };
  const extended: Algebra = { type: 'extend', input, variable, expression };
  return { type: 'project', input: extended, variables: [...possibleVariables(extended)] };
}

/** The inputs of a join, with a key for each equality in the condition that is all that ties two of them. */
export function withValueKeys(inputs: readonly Algebra[], condition: Expression): readonly Algebra[] {
  for (const test of conjuncts(condition)) {
    if (test.type !== 'call' || !['=', 'sameterm'].includes(test.name) || !isPure(test)) continue;
    const [left, right] = test.args.map((side) => {
      const variables = [...expressionVariables(side)];
      const decides = (input: Algebra): boolean =>
        variables.every((each) => certainVariables(input).has(each));
      return variables.length > 0 ? inputs.findIndex(decides) : -1;
    });
    if (
      left < 0 ||
      right < 0 ||
      connectedParts(possibleVariables(inputs[left]), inputs).includes(inputs[right])
    )
      continue;
    const variable = `?.key${keyCount++}`;
    inputs = inputs
      .with(left, keyed(inputs[left], test.args[0], variable))
      .with(right, keyed(inputs[right], test.args[1], variable));
  }
  return inputs;
}
