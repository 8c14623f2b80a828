import { CorollaryError, iriTerm, isAbsoluteIri, isBlank, NAME_PART, NAME_START } from '#rdf';
import type { Expression } from '../algebra.js';
import { arityOf, unknownFunction } from '../expressions/compile.js';
import { canonicalName } from '../expressions/extensions.js';
import { expressionVariables } from '../variables.js';
import { withinStack } from './parse-query.js';
import { Source, type ParseOptions, type UserFunction } from './source.js';
import { readFunctionBody } from './to-expression.js';

const VARIABLE_NAME = new RegExp(`^[${NAME_START}0-9](?:(?!-)[${NAME_PART}])*$`);

/** Checks a definition and writes out the user functions that it calls, so that it outlives changes to them. */
export function defineFunction(
  iri: string,
  definition: { readonly parameters: readonly string[]; readonly expression: string },
  options: ParseOptions = {},
): UserFunction {
  const refuse = (message: string): CorollaryError =>
    new CorollaryError('invalid', 'invalid-function', message);
  if (!isAbsoluteIri(iri)) throw refuse(`A function is named by an absolute IRI, which "${iri}" is not.`);
  if (arityOf(canonicalName(iri))) throw refuse(`<${iri}> is built in. Choose another IRI.`);
  const parameters = definition.parameters.map((name) => name.replace(/^[?$]/, ''));
  for (const [index, name] of parameters.entries()) {
    if (!VARIABLE_NAME.test(name))
      throw refuse(`The parameter "${name}" is not a variable name, such as "x".`);
    if (parameters.indexOf(name) < index)
      throw refuse(`The parameter "${name}" is listed twice. Rename one.`);
  }
  const source = new Source(definition.expression, options);
  const body = withinStack(source, readFunctionBody);
  for (const variable of expressionVariables(body)) {
    if (parameters.includes(variable.slice(1))) continue;
    const message = `${variable} is not a parameter. Add "${variable.slice(1)}" to the parameters.`;
    throw source.error(message, source.offsetOfVariable(variable), 'invalid-function');
  }
  const defined = { parameters, expression: definition.expression, expanded: textOf(body) };
  // What is stored must read back, and brackets make it deeper than what was written.
  withinStack(new Source(defined.expanded, {}), readFunctionBody);
  return defined;
}

const PREFIX_OPERATORS: Partial<Record<string, string>> = { '!': '!', uplus: '+', uminus: '-' };

function textOf(expression: Expression): string {
  if (expression.type === 'term') return isBlank(expression.term) ? `<${expression.term}>` : expression.term;
  if (expression.type === 'exists') throw new Error('A function has no EXISTS.');
  const { name, unknownAt } = expression;
  if (unknownAt) throw unknownFunction(name, unknownAt);
  const args = expression.args.map(textOf);
  const prefix = PREFIX_OPERATORS[name];
  if (prefix) return `(${prefix}${args[0]})`;
  if (name === 'in' || name === 'notin') {
    return `(${args[0]} ${name === 'in' ? 'IN' : 'NOT IN'} (${args.slice(1).join(', ')}))`;
  }
  // `BOUND` takes only a variable, and a call may have put anything in its place.
  if (name === 'bound' && !args[0].startsWith('?'))
    return `COALESCE(IF(ISIRI(${args[0]}), true, true), false)`;
  if (name.includes(':')) return `${iriTerm(name)}(${args.join(', ')})`;
  return /^[a-z]/.test(name) ? `${name.toUpperCase()}(${args.join(', ')})` : `(${args.join(` ${name} `)})`;
}
