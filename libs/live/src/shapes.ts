/** Takes a query's algebra apart: the parts of each operation, and how they are connected. */
import {
  possibleVariables,
  type Algebra,
  type AlgebraOf,
  type Expression,
  type Path,
  type Variable,
} from '#sparql';

/** An operation that treats each solution of its input by itself. */
export type RowWise = AlgebraOf<'filter' | 'extend' | 'leftJoin' | 'minus'>;

/** An operation whose solutions are kept in a table. */
export type Kept = AlgebraOf<'project' | 'distinct' | 'group'>;

export function isRowWise(algebra: Algebra): algebra is RowWise {
  return ['filter', 'extend', 'leftJoin', 'minus'].includes(algebra.type);
}

export function isKept(algebra: Algebra): algebra is Kept {
  return algebra.type === 'project' || algebra.type === 'distinct' || algebra.type === 'group';
}

export function expressionsOf(algebra: Algebra): Expression[] {
  if (algebra.type === 'group') return algebra.aggregates.flatMap(({ expression }) => expression ?? []);
  if (algebra.type === 'order') return algebra.keys.map(({ expression }) => expression);
  if (algebra.type === 'extend') return [algebra.expression];
  return 'condition' in algebra && algebra.condition ? [algebra.condition] : [];
}

/** The patterns under `EXISTS` in an operation's own expressions. */
export function existsPatterns(algebra: Algebra): Algebra[] {
  const within = (expression: Expression): Algebra[] => {
    if (expression.type === 'call') return expression.args.flatMap(within);
    return expression.type === 'exists' ? [expression.pattern] : [];
  };
  return expressionsOf(algebra).flatMap(within);
}

/** The patterns in which an operation looks up each solution of its input. */
export function consulted(algebra: Algebra): Algebra[] {
  return [...('right' in algebra ? [algebra.right] : []), ...existsPatterns(algebra)];
}

export function childrenOf(algebra: Algebra): readonly Algebra[] {
  if ('inputs' in algebra) return algebra.inputs;
  return 'input' in algebra ? [algebra.input, ...consulted(algebra)] : [];
}

/** The operation with another input, and with each consulted pattern replaced. */
export function rebuilt(
  algebra: RowWise,
  input: Algebra,
  replace: (pattern: Algebra, isUnderExists: boolean) => Algebra,
): RowWise {
  const within = (expression: Expression): Expression => {
    if (expression.type === 'call') return { ...expression, args: expression.args.map(within) };
    if (expression.type === 'term') return expression;
    return { type: 'exists', pattern: replace(expression.pattern, true) };
  };
  if (algebra.type === 'extend') return { ...algebra, input, expression: within(algebra.expression) };
  if (algebra.type === 'filter') return { ...algebra, input, condition: within(algebra.condition) };
  const right = replace(algebra.right, false);
  if (algebra.type === 'minus') return { ...algebra, input, right };
  return { ...algebra, input, right, condition: algebra.condition && within(algebra.condition) };
}

export function joinOf(inputs: readonly Algebra[]): Algebra {
  if (inputs.length === 0) return { type: 'bgp', triples: [] };
  return inputs.length === 1 ? inputs[0] : { type: 'join', inputs };
}

export function sharesVariable(algebra: Algebra, variables: ReadonlySet<Variable>): boolean {
  return [...possibleVariables(algebra)].some((variable) => variables.has(variable));
}

/** The parts that shared variables lead to from these, each after one that it shares a variable with. */
export function connectedParts(variables: Iterable<Variable>, parts: readonly Algebra[]): Algebra[] {
  const reached = new Set(variables);
  const connected = new Set<Algebra>();
  for (let before = -1; before !== connected.size;) {
    before = connected.size;
    for (const part of parts) {
      if (connected.has(part) || !sharesVariable(part, reached)) continue;
      connected.add(part);
      for (const variable of possibleVariables(part)) reached.add(variable);
    }
  }
  return [...connected];
}

/** Whether the path can have no steps. */
export function isNullable(path: Path): boolean {
  if ('paths' in path)
    return path.type === 'sequence' ? path.paths.every(isNullable) : path.paths.some(isNullable);
  if (!('path' in path)) return false;
  return path.type === 'zeroOrOne' || path.type === 'zeroOrMore' || isNullable(path.path);
}

/** Patterns that every solution of the operation matches, whatever an `EXISTS` substitutes in it. */
export function requiredParts(algebra: Algebra): Algebra[] {
  if (isRowWise(algebra)) return requiredParts(algebra.input);
  switch (algebra.type) {
    case 'bgp':
      return algebra.triples.map((triple) => ({ type: 'bgp', triples: [triple] }));
    case 'path':
      return isNullable(algebra.path) ? [] : [algebra];
    case 'join':
      return algebra.inputs.flatMap(requiredParts);
    case 'union':
      return [{ type: 'union', inputs: algebra.inputs.map((input) => joinOf(requiredParts(input))) }];
    case 'values':
      return [algebra];
    case 'graph':
      return [{ ...algebra, input: joinOf(requiredParts(algebra.input)) }];
    default:
      return [];
  }
}
