import { typedTerm, XSD } from '#rdf';
import {
  compileCondition,
  compileExpression,
  expressionVariables,
  isPure,
  type Algebra,
  type Expression,
} from '#sparql';
import { LAWS } from '../builtins/laws.js';
import { textCall } from '../compile/calls.js';
import type { RuleBuilder } from '../compile/rule-builder.js';
import { CLOCK, isVariable, type Call } from '../program.js';
import { UNIT } from '../tuples.js';
import { limited, refuse, UNDEF, type Branch } from './solutions.js';

/** The branches in which a pattern has a solution, or has none. */
export type ExistenceTest = (branch: Branch, pattern: Algebra, exists: boolean) => Branch[];

const NOW = '?.now';

/** Compiles `FILTER` and `BIND`. Whatever in an expression is not a function of its variables becomes a premise. */
export class ExpressionCompiler {
  constructor(
    private readonly builder: RuleBuilder,
    private readonly testExistence: ExistenceTest,
  ) {}

  filter(branch: Branch, condition: Expression): Branch[] {
    if (condition.type === 'exists') return this.testExistence(branch, condition.pattern, true);
    if (condition.type === 'call' && condition.name === '!' && condition.args[0].type === 'exists') {
      return this.testExistence(branch, condition.args[0].pattern, false);
    }
    if (condition.type === 'call' && condition.name === '&&') {
      return condition.args.reduce(
        (branches, part) => limited(branches.flatMap((each) => this.filter(each, part))),
        [branch],
      );
    }
    return this.purify(branch, condition).map(([each, pure]) => {
      const variables = inputsOf(each, pure);
      const passes = compileCondition(pure, variables);
      const call = textCall(
        keyOf('filter', pure, variables),
        variables.map((variable) => each.valueOf(variable)),
        [],
        (terms) => passes(terms.map(defined)),
      );
      const describe: Call['describe'] = (show) =>
        `FILTER ${showExpression(pure, (term) => show(each.values.get(term) ?? term))}`;
      return each
        .and({ calls: [{ ...call, describe, unfold: unfolding(pure, variables) }] })
        .keep((variable) => variable !== NOW);
    });
  }

  /** An error leaves the variable unbound. */
  bind(branch: Branch, variable: string, expression: Expression): Branch[] {
    if (expression.type === 'term') {
      const operand = isVariable(expression.term) ? branch.values.get(expression.term) : expression.term;
      return [operand === undefined ? branch : branch.bind(variable, operand)];
    }
    return this.purify(branch, expression).map(([each, pure]) => {
      const variables = inputsOf(each, pure);
      const evaluate = compileExpression(pure, variables);
      const result = this.builder.variable();
      const call = textCall(
        keyOf('bind', pure, variables),
        variables.map((input) => each.valueOf(input)),
        [result],
        (terms) => [evaluate(terms.map(defined)) ?? UNDEF],
      );
      const describe: Call['describe'] = (show) =>
        `BIND ${showExpression(pure, (term) => show(each.values.get(term) ?? term))} AS ${show(result)}`;
      return each
        .and({ calls: [{ ...call, describe, unfold: unfolding(pure, variables) }] })
        .bind(variable, result, true)
        .keep((name) => name !== NOW);
    });
  }

  /** Reads `NOW()` from the clock, and replaces each `EXISTS` by true in one branch and by false in another. */
  private purify(branch: Branch, expression: Expression): [Branch, Expression][] {
    if (expression.type === 'term' || isPure(expression)) return [[branch, expression]];
    if (expression.type === 'exists') {
      return [true, false].flatMap((exists) =>
        this.testExistence(branch, expression.pattern, exists).map((each): [Branch, Expression] => [
          each,
          { type: 'term', term: typedTerm(String(exists), `${XSD}boolean`) },
        ]),
      );
    }
    if (expression.name === 'now') {
      const time = this.builder.variable();
      return [[branch.and({ patterns: [[UNIT, CLOCK, time]] }).bind(NOW, time), { type: 'term', term: NOW }]];
    }
    if (!isPure({ ...expression, args: [] })) {
      refuse(
        `${expression.name.toUpperCase()}() gives another value each time, so its results can't be maintained. For a new node, leave a variable of the head unbound`,
      );
    }
    let variants: [Branch, Expression[]][] = [[branch, []]];
    for (const argument of expression.args) {
      variants = limited(
        variants.flatMap(([each, args]) =>
          this.purify(each, argument).map(([next, pure]): [Branch, Expression[]] => [next, [...args, pure]]),
        ),
      );
    }
    return variants.map(([each, args]) => [each, { ...expression, args }]);
  }
}

const defined = (term: string): string | undefined => (term === UNDEF ? undefined : term);

function unfolding(expression: Expression, variables: readonly string[]): NonNullable<Call['unfold']> {
  return (inputs) => {
    if (expression.type !== 'call') {
      const term = expression.type === 'term' ? expression.term : UNDEF;
      return isVariable(term) ? (inputs[variables.indexOf(term)] ?? UNDEF) : term;
    }
    const names = expression.args.map((_, index) => `?${index}`);
    const step: Expression = { ...expression, args: names.map((term) => ({ type: 'term', term })) };
    const evaluate = compileExpression(step, names);
    const call = textCall(keyOf('step', step, names), names, ['?result'], (terms) => [
      evaluate(terms.map(defined)) ?? UNDEF,
    ]);
    const args = expression.args.map((argument) => unfolding(argument, variables)(inputs));
    return { call: { ...call, law: LAWS.get(expression.name) }, args, output: 0 };
  };
}

function inputsOf(branch: Branch, expression: Expression): string[] {
  return [...expressionVariables(expression)].filter((variable) => branch.values.has(variable));
}

function keyOf(use: string, expression: Expression, variables: readonly string[]): string {
  return JSON.stringify([use, expression, variables]);
}

function showExpression(expression: Expression, show: (term: string) => string): string {
  if (expression.type !== 'call') return expression.type === 'term' ? show(expression.term) : 'EXISTS {…}';
  const args = expression.args.map((argument) => showExpression(argument, show));
  const isInfix = args.length > 1 && /^\W/.test(expression.name);
  return isInfix ? `(${args.join(` ${expression.name} `)})` : `${expression.name}(${args.join(', ')})`;
}
