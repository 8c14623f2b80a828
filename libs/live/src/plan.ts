/** Decides how a query is kept up to date, and rewrites its algebra for that. */
import {
  certainVariables,
  isPure,
  isVariable,
  joinInputs,
  mentionedVariables,
  possibleVariables,
  type Algebra,
  type AlgebraOf,
  type Expression,
  type Query,
  type Variable,
} from '#sparql';
import { watchedPatterns, type PatternKey } from './patterns.js';
import {
  childrenOf,
  connectedParts,
  existsPatterns,
  expressionsOf,
  isRowWise,
  joinOf,
  rebuilt,
  requiredParts,
  type Kept,
} from './shapes.js';
import { withValueKeys } from './value-joins.js';
import type { WindowPlan } from './window.js';

export type SelectQuery = Extract<Query, { form: 'select' }>;

export interface Plan {
  readonly query: SelectQuery;
  readonly patterns: readonly PatternKey[];
  /** The table of the answers. Without one, the query is run again. */
  readonly root?: Kept;
  /** For `ORDER BY`: the table of the answers with their sort keys, and the query that sorts its rows. */
  readonly ordering?: {
    readonly table: Kept;
    readonly keys: WindowPlan['keys'];
    sort(rows: Algebra): Algebra;
  };
  /** For `ORDER BY` with `LIMIT`. The root then holds all the solutions, with their sort keys. */
  readonly window?: WindowPlan;
  /** A slower plan with fewer tables, for when these don't fit. */
  readonly leaner?: Plan;
}

function isVolatile(expression: Expression): boolean {
  return (
    expression.type === 'call' && (!isPure({ ...expression, args: [] }) || expression.args.some(isVolatile))
  );
}

/** The triple patterns of a basic graph pattern, bare or under `GRAPH` and plain filters. None for anything else. */
export function triplesOf(algebra: Algebra): AlgebraOf<'bgp'>['triples'] {
  if (algebra.type === 'bgp') return algebra.triples;
  const isPlain = algebra.type === 'graph' || (algebra.type === 'filter' && isPure(algebra.condition));
  return isPlain ? triplesOf(algebra.input) : [];
}

function isMaintainable(algebra: Algebra): boolean {
  if (algebra.type === 'slice' || algebra.type === 'list' || algebra.type === 'service') return false;
  if (algebra.type === 'graph') {
    const hasGraph = (inner: Algebra): boolean => inner.type === 'graph' || childrenOf(inner).some(hasGraph);
    return triplesOf(algebra).length > 0 && !hasGraph(algebra.input);
  }
  return !expressionsOf(algebra).some(isVolatile) && childrenOf(algebra).every(isMaintainable);
}

/** Binds a new variable to each expression that is more than a variable. Returns the input, and the variables. */
function named(input: Algebra, expressions: readonly Expression[]): [Algebra, Variable[]] {
  const variables = expressions.map((expression, index) => {
    if (expression.type === 'term' && isVariable(expression.term)) return expression.term;
    const variable = `?.value${index}`;
    input = { type: 'extend', input, variable, expression };
    return variable;
  });
  return [input, variables];
}

/** The store can't find solutions by a value that `BIND` or `OPTIONAL` gives. A table of them can. */
function searchable(algebra: Algebra, by: readonly Variable[]): Algebra {
  const variables = possibleVariables(algebra);
  const shared = by.filter((variable) => variables.has(variable));
  const needsTable =
    (isRowWise(algebra) || algebra.type === 'union' || algebra.type === 'join') &&
    shared.length > 0 &&
    !shared.some((variable) => certainVariables(algebra).has(variable));
  return needsTable ? { type: 'project', input: algebra, variables: [...variables] } : algebra;
}

/** Splits the triple patterns into groups that share no variable, so that no change meets a cross product early. */
function independentInputs(algebra: Algebra): Algebra[] {
  const inputs = joinInputs(algebra).filter(({ type }) => type !== 'bgp');
  let singles = joinInputs(algebra).flatMap((input) => (input.type === 'bgp' ? requiredParts(input) : []));
  while (singles.length > 0) {
    const group = [singles[0], ...connectedParts(possibleVariables(singles[0]), singles.slice(1))];
    inputs.push({ type: 'bgp', triples: group.flatMap(triplesOf) });
    singles = singles.filter((single) => !group.includes(single));
  }
  return inputs;
}

/** @param isSubstituted Under `EXISTS`, where a table would hide the outer variables. */
function rewrite(algebra: Algebra, isSubstituted = false): Algebra {
  const prepare = (input: Algebra, by: readonly Variable[]): Algebra =>
    isSubstituted ? rewrite(input, true) : searchable(rewrite(input), by);
  if (isRowWise(algebra)) {
    const inExists = existsPatterns(algebra).flatMap((pattern) => [...mentionedVariables(pattern)]);
    const by = [...('right' in algebra ? possibleVariables(algebra.right) : []), ...inExists];
    return rebuilt(algebra, prepare(algebra.input, by), (pattern, isUnderExists) =>
      isUnderExists ? rewrite(pattern, true) : prepare(pattern, [...possibleVariables(algebra.input)]),
    );
  }
  switch (algebra.type) {
    case 'join': {
      const inputs = independentInputs(algebra);
      const others = (index: number): Variable[] =>
        inputs.toSpliced(index, 1).flatMap((other) => [...possibleVariables(other)]);
      return joinOf(inputs.map((input, index) => prepare(input, others(index))));
    }
    case 'union':
      return { ...algebra, inputs: algebra.inputs.map((input) => rewrite(input, isSubstituted)) };
    case 'order':
      return rewrite(algebra.input, isSubstituted);
    case 'project':
    case 'distinct':
      return { ...algebra, input: rewrite(algebra.input) };
    case 'group': {
      const [input, variables] = named(algebra.input, expressionsOf(algebra));
      const aggregates = algebra.aggregates.map((aggregate) =>
        aggregate.expression
          ? { ...aggregate, expression: { type: 'term', term: variables.splice(0, 1)[0] } as const }
          : aggregate,
      );
      return { ...algebra, input: rewrite(input), aggregates };
    }
    default:
      return algebra;
  }
}

/** With tables for the sides of each `FILTER(?a = ?b)`. The same object if it has no such filter. */
function joiningByValue(algebra: Algebra): Algebra {
  if ('inputs' in algebra) {
    const inputs = algebra.inputs.map(joiningByValue);
    return inputs.every((input, index) => input === algebra.inputs[index]) ? algebra : { ...algebra, inputs };
  }
  if (!('input' in algebra) || algebra.type === 'graph') return algebra;
  let input = joiningByValue(algebra.input);
  if (algebra.type === 'filter') {
    const inputs = independentInputs(input);
    const keyed = withValueKeys(inputs, algebra.condition);
    if (keyed !== inputs) input = joinOf(keyed);
  }
  return input === algebra.input ? algebra : { ...algebra, input };
}

export function planOf(query: SelectQuery): Plan {
  return windowPlanOf(query) ?? wholePlanOf(query);
}

function windowPlanOf(query: SelectQuery): Plan | undefined {
  const { algebra } = query;
  if (algebra.type !== 'slice' || algebra.limit === Infinity) return undefined;
  const { ordering, patterns } = wholePlanOf({ ...query, algebra: algebra.input });
  if (!ordering) return undefined;
  const { offset, limit, input } = algebra;
  const window = { keys: ordering.keys, offset, limit, isDistinct: input.type === 'distinct' };
  return { query, patterns, root: ordering.table, window, leaner: wholePlanOf(query) };
}

function wholePlanOf(query: SelectQuery): Plan {
  const plain = planFor(query, query.algebra);
  const algebra = plain.root ? joiningByValue(query.algebra) : query.algebra;
  return algebra === query.algebra
    ? plain
    : { ...planFor(query, algebra), patterns: plain.patterns, leaner: plain };
}

function planFor(query: SelectQuery, algebra: Algebra): Plan {
  const { variables } = query;
  if (!isMaintainable(algebra)) return { query, patterns: [...new Set(watchedPatterns(algebra))] };
  const projection = algebra.type === 'distinct' ? algebra.input : algebra;
  const body = projection.type === 'project' ? projection.input : projection;
  const answersOf = (input: Algebra): Kept => {
    const projected = { type: 'project', input, variables } as const;
    return algebra.type === 'distinct' ? { type: 'distinct', input: projected } : projected;
  };
  const planned = (root: Kept): Plan => ({ query, root, patterns: [...new Set(watchedPatterns(root))] });
  if (body.type !== 'order') return planned(answersOf(rewrite(body)));

  const [input, sortVariables] = named(body.input, expressionsOf(body));
  const columns = [...new Set([...variables, ...sortVariables])];
  const table = { type: 'project', input: rewrite(input), variables: columns } as const;
  const keys = body.keys.map(({ descending }, index) => ({ variable: sortVariables[index], descending }));
  const byTerms = keys.map(({ variable, descending }) => ({
    expression: { type: 'term', term: variable } as const,
    descending,
  }));
  const sort = (rows: Algebra): Algebra => answersOf({ type: 'order', input: rows, keys: byTerms });
  return { ...planned(answersOf(table)), ordering: { table, keys, sort } };
}
