import type * as RdfJs from '@rdfjs/types';
import type { Algebra as Traqula } from '@traqula/algebra-transformations-1-1';
import { CorollaryError, iriTerm, termText } from '#rdf';
import type { Algebra, Expression, TermOrVariable } from '../algebra.js';
import { arityOf } from '../expressions/compile.js';
import { canonicalName } from '../expressions/extensions.js';
import { namedTerm } from '../iris.js';
import { parseExpressionTree } from './grammar.js';
import { Source, type UserFunction } from './source.js';
import { translateExpression } from './translation.js';
import { transforming } from './traqula.js';

/** A function that uses its parameter twice doubles its argument, so a short text can expand without bound. */
const MAX_EXPANDED_SIZE = 100_000;
export function toTerm(term: RdfJs.Term): TermOrVariable {
  if (term.termType === 'Variable') return `?${term.value}`;
  if (term.termType === 'BlankNode') return `?_:${term.value}`;
  return term.termType === 'NamedNode' ? namedTerm(term.value) : termText(term);
}

export function tooDeep(source: Source): Error {
  const advice = 'Split it, or use VALUES or IN for a long list of alternatives.';
  const message = `The text is nested too deeply: the limit is ${source.maxNesting} levels at most. ${advice}`;
  return new CorollaryError('too-large', 'nested-too-deeply', message, source.positionAt(source.offset));
}

const measures = new WeakMap<Expression, { size: number; depth: number }>();

function measure(expression: Expression): { size: number; depth: number } {
  if (expression.type !== 'call') return { size: 1, depth: 1 };
  let known = measures.get(expression);
  if (!known) {
    known = { size: 1, depth: 1 };
    for (const { size, depth } of expression.args.map(measure)) {
      known = { size: known.size + size, depth: Math.max(known.depth, depth + 1) };
    }
    measures.set(expression, known);
  }
  return known;
}

const bodies = new WeakMap<UserFunction, Expression>();

function bodyOf(definition: UserFunction): Expression {
  let body = bodies.get(definition);
  if (!body) bodies.set(definition, (body = readFunctionBody(new Source(definition.expanded, {}))));
  return body;
}

export function readFunctionBody(source: Source): Expression {
  const tree = translateExpression(parseExpressionTree(source));
  // `IRI` takes its base from the query that calls the function.
  source.base = undefined;
  return toExpression(tree, source, () => {
    throw source.error("A function can't use EXISTS. Put the pattern in the query.", 0, 'invalid-function');
  });
}

export function toExpression(
  root: Traqula.Expression,
  source: Source,
  toPattern: (pattern: Traqula.Operation) => Algebra,
): Expression {
  const { ExpressionTypes } = transforming();

  function call(name: string, args: readonly Expression[]): Expression {
    const base: Expression[] =
      name === 'iri' && args.length === 1 && source.base
        ? [{ type: 'term', term: iriTerm(source.base) }]
        : [];
    return { type: 'call', name, args: [...args, ...base] };
  }

  function substituted(body: Expression, values: ReadonlyMap<string, Expression>): Expression {
    if (body.type === 'term') return values.get(body.term) ?? body;
    if (body.type === 'exists') return body;
    return call(
      body.name,
      body.args.map((argument) => substituted(argument, values)),
    );
  }

  function namedCall(iri: string, args: Expression[]): Expression {
    const offset = source.iriOffsets.get(iri);
    const name = canonicalName(iri);
    const builtIn = arityOf(name);
    const definition = builtIn ? undefined : source.userFunction(iri);
    const arity = definition ? [definition.parameters.length, definition.parameters.length] : builtIn;
    if (!arity) return { type: 'call', name, args, unknownAt: source.positionAt(offset) };
    const [least, most] = arity;
    if (args.length < least || args.length > most) {
      const count = least === most ? least : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
      throw source.error(`<${iri}> takes ${count} argument(s), not ${args.length}.`, offset, 'wrong-arity');
    }
    if (!definition) return call(name, args);
    const values = new Map(definition.parameters.map((parameter, index) => [`?${parameter}`, args[index]]));
    const expanded = substituted(bodyOf(definition), values);
    if (measure(expanded).size <= MAX_EXPANDED_SIZE) return expanded;
    const message = `This call of <${iri}> expands to more than ${MAX_EXPANDED_SIZE} terms. BIND its arguments first.`;
    throw source.error(message, offset, 'function-too-large');
  }

  /** A chain of `&&` or `||` is one call, however long it is. */
  function operands({ operator, args }: Traqula.OperatorExpression): Traqula.Expression[] {
    if (operator !== '&&' && operator !== '||') return args;
    const reversed = [args[1]];
    let [left] = args;
    for (; left.subType === ExpressionTypes.OPERATOR && left.operator === operator; left = left.args[0]) {
      reversed.push(left.args[1]);
    }
    return [left, ...reversed.reverse()];
  }

  function convert(expression: Traqula.Expression): Expression {
    switch (expression.subType) {
      case ExpressionTypes.TERM:
        return { type: 'term', term: toTerm(expression.term) };
      case ExpressionTypes.OPERATOR:
        return call(canonicalName(expression.operator), operands(expression).map(convert));
      case ExpressionTypes.NAMED:
        return namedCall(expression.name.value, expression.args.map(convert));
      case ExpressionTypes.EXISTENCE: {
        const exists: Expression = { type: 'exists', pattern: toPattern(expression.input) };
        return expression.not ? call('!', [exists]) : exists;
      }
      default:
        throw source.error('An aggregate belongs in SELECT, HAVING or ORDER BY.');
    }
  }

  const expression = convert(root);
  if (measure(expression).depth > source.maxNesting) throw tooDeep(source);
  return expression;
}
