import { expressionVariables, mentionedVariables, type Algebra } from '#sparql';
import type { RuleBuilder } from '../compile/rule-builder.js';
import type { SparqlClause } from '../language/syntax.js';
import { AlgebraCompiler, type Scope } from './algebra-compiler.js';
import { Branch, refuse } from './solutions.js';

export function selectedVariables({ query }: SparqlClause): string[] {
  return query.form === 'select' ? [...query.variables] : [];
}

/**
 * Joins a branch of a rule's body with a query, on the variables that it selects. Any other variable of the
 * query that the branch binds is a parameter: the query is evaluated for each of its values.
 */
export function joinQuery(builder: RuleBuilder, before: Branch, clause: SparqlClause): Branch[] {
  const { query } = clause;
  if (query.form !== 'select' && query.form !== 'ask') refuse('A SPARQL clause must be a SELECT or an ASK');
  if (query.dataset)
    refuse('FROM is not supported, because rules read the union of the graphs. Leave it out');
  const selected = selectedVariables(clause);
  const pattern = withoutProjection(query.algebra);
  const parameters = new Set(
    [...variablesIn(pattern)].filter(
      (variable) => !selected.includes(variable) && before.values.has(variable),
    ),
  );
  return before.decide(parameters).flatMap((branch) => {
    const names = new Map(selected.map((variable) => [variable, variable]));
    const scope: Scope = { names, seed: new Branch(), countsDuplicates: false, isOutermost: true };
    const seed =
      parameters.size > 0
        ? new AlgebraCompiler(builder, scope).demand(branch, parameters, 'query')
        : scope.seed;
    const solutions = new AlgebraCompiler(builder, { ...scope, seed }).compile(pattern);
    return solutions.flatMap((solution) =>
      branch.join(solution.keep((variable) => selected.includes(variable))),
    );
  });
}

/** A rule's conclusions are a set, so the outermost DISTINCT changes nothing. */
function withoutProjection(algebra: Algebra): Algebra {
  if (algebra.type === 'distinct') return withoutProjection(algebra.input);
  return algebra.type === 'project' ? algebra.input : algebra;
}

/** Every variable of a query's own level, those under its GROUP BY too. */
function variablesIn(algebra: Algebra): ReadonlySet<string> {
  const here = mentionedVariables(algebra);
  if (!['group', 'order', 'filter', 'extend'].includes(algebra.type) || !('input' in algebra)) return here;
  const read =
    algebra.type === 'group'
      ? algebra.aggregates.flatMap(({ expression }) => [
          ...(expression ? expressionVariables(expression) : []),
        ])
      : [];
  return new Set([...here, ...read, ...variablesIn(algebra.input)]);
}
