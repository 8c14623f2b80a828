/** Moves each condition down to the first place where all its variables are certain to be bound. */
import { isIri, type TermText } from '#rdf';
import { isVariable, type Algebra, type AlgebraOf, type Expression, type Variable } from '../algebra.js';
import { isPure } from '../expressions/compile.js';
import { certainVariables, expressionVariables, possibleVariables } from '../variables.js';

export function conjuncts(condition: Expression | undefined): Expression[] {
  if (condition?.type === 'call' && condition.name === '&&') return condition.args.flatMap(conjuncts);
  return condition ? [condition] : [];
}

export function isDecidedBy(condition: Expression, input: Algebra): boolean {
  const variables = [...expressionVariables(condition)];
  const certain = certainVariables(input);
  return variables.length > 0 && isPure(condition) && variables.every((variable) => certain.has(variable));
}

function filtered(input: Algebra, conditions: readonly Expression[]): Algebra {
  if (conditions.length === 0) return input;
  const args = input.type === 'filter' ? [input.condition, ...conditions] : conditions;
  return {
    type: 'filter',
    input: input.type === 'filter' ? input.input : input,
    condition: { type: 'call', name: '&&', args },
  };
}

function column(variable: Variable, terms: readonly (TermText | undefined)[]): AlgebraOf<'values'> {
  return { type: 'values', variables: [variable], rows: [...new Set(terms)].map((term) => [term]) };
}

/** The IRIs that a condition such as `?x = <a>` or `?x IN (<a>, <b>)` lists, as a table to join with. */
export function listedIris(condition: Expression): AlgebraOf<'values'> | undefined {
  if (condition.type !== 'call') return undefined;
  const { name, args } = condition;
  if (name === '||') {
    const tables = args.map(listedIris);
    const variable = tables[0]?.variables[0];
    if (!variable || !tables.every((table) => table?.variables[0] === variable)) return undefined;
    const iris = tables.flatMap((table) => table?.rows.flat() ?? []);
    return column(variable, iris);
  }
  if (name !== '=' && name !== 'sameterm' && name !== 'in') return undefined;
  const terms = args.map((argument) => (argument.type === 'term' ? argument.term : ''));
  const [variable, ...iris] = name !== 'in' && isIri(terms[0]) ? terms.reverse() : terms;
  if (!isVariable(variable) || !iris.every(isIri)) return undefined;
  return column(variable, iris);
}

/** The input with what could be moved one level into it, and the conditions that stay above it. */
export function pushFilters(input: Algebra, conditions: readonly Expression[]): [Algebra, Expression[]] {
  if (conditions.length === 0) return [input, []];
  const staying = new Set(conditions);
  const into = (inner: Algebra): Algebra =>
    filtered(
      inner,
      [...staying].filter((condition) => isDecidedBy(condition, inner) && staying.delete(condition)),
    );
  switch (input.type) {
    case 'leftJoin':
    case 'minus':
    case 'extend':
    case 'graph':
      return [{ ...input, input: into(input.input) }, [...staying]];
    case 'union': {
      const moving = conditions.filter(
        (condition) => isDecidedBy(condition, input) && staying.delete(condition),
      );
      return [{ ...input, inputs: input.inputs.map((inner) => filtered(inner, moving)) }, [...staying]];
    }
    default:
      return [input, [...staying]];
  }
}

/** Gives each input of a join the conditions that it decides, and returns the rest. */
export function shareFilters(
  inputs: readonly Algebra[],
  conditions: readonly Expression[],
): [Expression[][], Expression[]] {
  const staying = new Set(conditions);
  const shares = inputs.map((input, index) => {
    // A basic graph pattern's conditions see the whole row, and so also the variables that were bound before it.
    const isSettled = (variable: Variable): boolean =>
      certainVariables(input).has(variable) ||
      inputs.slice(index + 1).every((later) => !possibleVariables(later).has(variable));
    const decides = (condition: Expression): boolean =>
      input.type === 'bgp' && input.triples.length > 0
        ? isPure(condition) && [...expressionVariables(condition)].every(isSettled)
        : isDecidedBy(condition, input);
    return [...staying].filter((condition) => decides(condition) && staying.delete(condition));
  });
  return [shares, [...staying]];
}
