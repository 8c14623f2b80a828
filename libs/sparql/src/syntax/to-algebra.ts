/** From Traqula's algebra of RDF/JS terms to our plain one, checking the scope of variables on the way. */
import type { Algebra as Traqula } from '@traqula/algebra-transformations-1-1';
import {
  isNamedVariable,
  isVariable,
  type Aggregate,
  type Algebra,
  type Expression,
  type OrderKey,
  type Path,
  type QuadPattern,
  type Variable,
} from '../algebra.js';
import { possibleVariables } from '../variables.js';
import { withListProperties } from './list-properties.js';
import type { Source } from './source.js';
import { toExpression, tooDeep, toTerm } from './to-expression.js';
import { WILDCARD, type RemoteService } from './translation.js';
import { transforming } from './traqula.js';

export function toQuad({ subject, predicate, object, graph }: Traqula.Pattern): QuadPattern {
  return [toTerm(subject), toTerm(predicate), toTerm(object), toTerm(graph)];
}

/** The terms listed, or for `*` the variables in scope. */
export function withoutWildcard(listed: readonly string[], input: Algebra): readonly string[] {
  return listed[0] === WILDCARD ? [...possibleVariables(input)].filter(isNamedVariable) : listed;
}

export function toAlgebra(operation: Traqula.Operation, source: Source, depth = 0): Algebra {
  if (depth > source.maxNesting) throw tooDeep(source);
  const { Types, ExpressionTypes } = transforming();
  const pattern = (inner: Traqula.Operation): Algebra => toAlgebra(inner, source, depth + 1);
  const expression = (inner: Traqula.Expression): Expression => toExpression(inner, source, pattern);

  const aggregate = (bound: Traqula.BoundAggregate): Aggregate => ({
    variable: toTerm(bound.variable),
    name: bound.aggregator,
    distinct: bound.distinct,
    expression:
      bound.expression.subType === ExpressionTypes.WILDCARD ? undefined : expression(bound.expression),
    separator: bound.separator,
  });
  const orderKey = (key: Traqula.Expression): OrderKey =>
    key.subType === ExpressionTypes.OPERATOR && key.operator === 'desc'
      ? { expression: expression(key.args[0]), descending: true }
      : { expression: expression(key), descending: false };

  switch (operation.type) {
    case Types.BGP:
      return withListProperties(
        operation.patterns.map(({ subject, predicate, object }) => [
          toTerm(subject),
          toTerm(predicate),
          toTerm(object),
        ]),
        source,
      );
    case Types.PATH: {
      const { subject, predicate, object } = operation;
      return {
        type: 'path',
        subject: toTerm(subject),
        path: toPath(predicate, source, depth),
        object: toTerm(object),
      };
    }
    case Types.VALUES: {
      const { variables, bindings } = operation;
      const rows = bindings.map((row) =>
        variables.map(({ value }) => (Object.hasOwn(row, value) ? toTerm(row[value]) : undefined)),
      );
      return { type: 'values', variables: variables.map(toTerm), rows };
    }
    case Types.SERVICE: {
      const { name, silent, pattern: text, names } = operation as RemoteService;
      const variables = names.map((each) => `?${each}`);
      return { type: 'service', endpoint: toTerm(name), silent, pattern: text, variables };
    }
    case Types.JOIN:
      // Each input of a join runs within the one before it.
      return {
        type: 'join',
        inputs: operation.input.map((input, index) => toAlgebra(input, source, depth + index + 1)),
      };
    case Types.UNION:
      return { type: 'union', inputs: operation.input.map(pattern) };
    case Types.LEFT_JOIN: {
      const [input, right] = operation.input.map(pattern);
      return {
        type: 'leftJoin',
        input,
        right,
        condition: operation.expression && expression(operation.expression),
      };
    }
    case Types.MINUS:
      return { type: 'minus', input: pattern(operation.input[0]), right: pattern(operation.input[1]) };
    case Types.FILTER:
      return { type: 'filter', input: pattern(operation.input), condition: expression(operation.expression) };
    case Types.EXTEND:
      return extend(
        pattern(operation.input),
        toTerm(operation.variable),
        expression(operation.expression),
        source,
      );
    case Types.GRAPH:
      return { type: 'graph', input: pattern(operation.input), name: toTerm(operation.name) };
    case Types.GROUP: {
      const keys = [...new Set(operation.variables.map(toTerm))].filter(isVariable);
      return {
        type: 'group',
        input: pattern(operation.input),
        keys,
        aggregates: operation.aggregates.map(aggregate),
      };
    }
    case Types.ORDER_BY:
      return { type: 'order', input: pattern(operation.input), keys: operation.expressions.map(orderKey) };
    case Types.PROJECT:
      return project(pattern(operation.input), operation.variables.map(toTerm), source);
    case Types.DISTINCT:
    case Types.REDUCED:
      return { type: 'distinct', input: pattern(operation.input) };
    case Types.SLICE:
      return sliced(pattern(operation.input), operation);
    default:
      throw new Error(`${operation.type} is not a graph pattern.`);
  }
}

export function sliced(input: Algebra, { start, length }: Traqula.Slice): Algebra {
  return { type: 'slice', input, offset: start, limit: length ?? Infinity };
}

function toPath(path: Traqula.PropertyPathSymbol, source: Source, depth: number): Path {
  if (depth > source.maxNesting) throw tooDeep(source);
  const inner = (part: Traqula.PropertyPathSymbol, index = 0): Path =>
    toPath(part, source, depth + index + 1);
  const { Types } = transforming();
  switch (path.type) {
    case Types.LINK:
      return { type: 'link', predicate: toTerm(path.iri) };
    case Types.NPS:
      return { type: 'negated', predicates: path.iris.map(toTerm) };
    case Types.SEQ:
      return { type: 'sequence', paths: path.input.map(inner) };
    case Types.ALT:
      return { type: 'alternative', paths: path.input.map((part) => inner(part)) };
    case Types.INV:
      return { type: 'inverse', path: inner(path.path) };
    case Types.ZERO_OR_ONE_PATH:
      return { type: 'zeroOrOne', path: inner(path.path) };
    case Types.ZERO_OR_MORE_PATH:
      return { type: 'zeroOrMore', path: inner(path.path) };
    case Types.ONE_OR_MORE_PATH:
      return { type: 'oneOrMore', path: inner(path.path) };
  }
}

/** Whether the solutions are the groups of this query, rather than those of a subquery. */
function isGrouped(algebra: Algebra): boolean {
  if (algebra.type === 'join') return isGrouped(algebra.inputs[0]);
  if (algebra.type === 'order' || algebra.type === 'extend' || algebra.type === 'filter')
    return isGrouped(algebra.input);
  return algebra.type === 'group';
}

function ownVariables(expression: Expression): Variable[] {
  if (expression.type === 'call') return expression.args.flatMap(ownVariables);
  return expression.type === 'term' && isVariable(expression.term) ? [expression.term] : [];
}

function checkGrouped(variables: readonly Variable[], input: Algebra, source: Source): void {
  const stray = variables.find((variable) => !possibleVariables(input).has(variable));
  if (stray === undefined) return;
  if (stray === WILDCARD) {
    throw source.error("SELECT * can't be grouped. List the keys and aggregates.", source.text.indexOf('*'));
  }
  const message = `${stray} has no single value in a group. Add it to GROUP BY, or aggregate it, as in SAMPLE(${stray}).`;
  throw source.error(message, source.offsetOfVariable(stray));
}

function extend(input: Algebra, variable: Variable, expression: Expression, source: Source): Algebra {
  if (possibleVariables(input).has(variable)) {
    throw source.error(
      `${variable} is already bound here. Give the value a new name.`,
      source.offsetOfVariable(variable),
    );
  }
  if (isGrouped(input)) checkGrouped(ownVariables(expression), input, source);
  return { type: 'extend', input, variable, expression };
}

function project(input: Algebra, listed: readonly Variable[], source: Source): Algebra {
  if (isGrouped(input)) checkGrouped(listed, input, source);
  return { type: 'project', input, variables: withoutWildcard(listed, input) };
}
