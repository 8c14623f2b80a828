/** Which variables an operation binds and reads: https://www.w3.org/TR/sparql11-query/#variableScope */
import { isVariable, type Algebra, type Expression, type Variable } from './algebra.js';

type Variables = ReadonlySet<Variable>;

/** Planning asks at every level of the tree, so each answer is kept. */
function remembered<Node extends object>(find: (node: Node) => Iterable<string>): (node: Node) => Variables {
  const known = new WeakMap<Node, Variables>();
  return (node) => {
    let variables = known.get(node);
    if (!variables) known.set(node, (variables = new Set([...find(node)].filter(isVariable))));
    return variables;
  };
}

/** The variables that some solution may bind, in the order of the text. */
export const possibleVariables: (algebra: Algebra) => Variables = remembered((algebra: Algebra) => {
  switch (algebra.type) {
    case 'bgp':
      return algebra.triples.flat();
    case 'path':
      return [algebra.subject, algebra.object];
    case 'list':
      return [algebra.list, ...algebra.values];
    case 'values':
    case 'service':
    case 'project':
      return algebra.variables;
    case 'join':
    case 'union':
      return algebra.inputs.flatMap((input) => [...possibleVariables(input)]);
    case 'leftJoin':
      return [...possibleVariables(algebra.input), ...possibleVariables(algebra.right)];
    case 'extend':
      return [...possibleVariables(algebra.input), algebra.variable];
    case 'graph':
      return [algebra.name, ...possibleVariables(algebra.input)];
    case 'group':
      return [...algebra.keys, ...algebra.aggregates.map(({ variable }) => variable)];
    default:
      return possibleVariables(algebra.input);
  }
});

/** The variables that every solution binds. */
export const certainVariables: (algebra: Algebra) => Variables = remembered((algebra: Algebra) => {
  switch (algebra.type) {
    case 'bgp':
    case 'path':
    case 'list':
      return possibleVariables(algebra);
    case 'service':
      return [];
    case 'values':
      return algebra.variables.filter((_, column) => algebra.rows.every((row) => row[column] !== undefined));
    case 'join':
      return algebra.inputs.flatMap((input) => [...certainVariables(input)]);
    case 'union':
      return [...certainVariables(algebra.inputs[0])].filter((variable) =>
        algebra.inputs.every((input) => certainVariables(input).has(variable)),
      );
    case 'graph':
      return [algebra.name, ...certainVariables(algebra.input)];
    case 'group':
    case 'project':
      return [...possibleVariables(algebra)].filter((variable) =>
        certainVariables(algebra.input).has(variable),
      );
    default:
      return certainVariables(algebra.input);
  }
});

/** The variables that an expression reads, in its `EXISTS` patterns too. */
export const expressionVariables: (expression: Expression) => Variables = remembered(
  (expression: Expression) => {
    if (expression.type === 'term') return [expression.term];
    if (expression.type === 'exists') return mentionedVariables(expression.pattern);
    return expression.args.flatMap((argument) => [...expressionVariables(argument)]);
  },
);

/** The variables that an operation binds or reads, apart from those that its subqueries keep to themselves. */
export const mentionedVariables: (algebra: Algebra) => Variables = remembered((algebra: Algebra) => {
  switch (algebra.type) {
    case 'join':
    case 'union':
      return algebra.inputs.flatMap((input) => [...mentionedVariables(input)]);
    case 'leftJoin':
    case 'minus':
    case 'filter':
    case 'extend':
    case 'graph':
      return [
        ...possibleVariables(algebra),
        ...mentionedVariables(algebra.input),
        ...('right' in algebra ? mentionedVariables(algebra.right) : []),
        ...('condition' in algebra && algebra.condition ? expressionVariables(algebra.condition) : []),
        ...('expression' in algebra ? expressionVariables(algebra.expression) : []),
      ];
    case 'service':
      return [algebra.endpoint, ...algebra.variables];
    default:
      return possibleVariables(algebra);
  }
});
