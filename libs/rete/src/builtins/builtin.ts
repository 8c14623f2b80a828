import { textCall, type TermFunction } from '../compile/calls.js';
import type { Conjunction } from '../compile/conjunction.js';
import { builtOperand } from '../compile/patterns.js';
import type { RuleBuilder } from '../compile/rule-builder.js';
import {
  showRuleTerm,
  unsupportedRule,
  variablesOf,
  type BuiltinClause,
  type Rule,
} from '../language/syntax.js';
import type { Call, Operand, Pattern } from '../program.js';
import { LAWS } from './laws.js';
import { equalityCall } from './values.js';

export interface Builtin {
  /** The least and the greatest number of arguments. */
  readonly arity: readonly [number, number];
  /** Compiles a use in a body, or in a head. One that is missing means that it can't stand there. */
  readonly body?: (use: BuiltinUse) => void;
  readonly head?: (use: BuiltinUse) => void;
}

export type BuiltinTable = Readonly<Record<string, Builtin>>;

export interface RuleScope {
  readonly rule: Rule;
  readonly builder: RuleBuilder;
  /** The call that makes `variable`'s blank node for each match of the body so far. */
  blankNodeFor(body: Conjunction, variable: Operand, output: Operand): Call;
  /** Whether SPARQL binds the variable in some solutions, though perhaps not in these. */
  isOptional(variable: Operand): boolean;
}

/** One use of a builtin in a rule, with the means to add its meaning to the body. */
export class BuiltinUse {
  readonly builder: RuleBuilder;

  constructor(
    readonly clause: BuiltinClause,
    readonly body: Conjunction,
    readonly scope: RuleScope,
    readonly heads: Pattern[],
    readonly prints: Operand[][],
  ) {
    this.builder = scope.builder;
  }

  /** The indexes of the arguments, with bounds as for `slice`. */
  indexes(start = 0, end?: number): number[] {
    return [...this.clause.args.keys()].slice(start, end);
  }

  isBound(index: number): boolean {
    return variablesOf([this.clause.args[index]]).every((variable) => this.body.isBound(variable));
  }

  /** An argument that must be bound by now. */
  input(index: number): Operand {
    const { args, name } = this.clause;
    for (const variable of variablesOf([args[index]])) {
      if (this.body.isBound(variable)) continue;
      if (this.scope.isOptional(variable)) this.body.isImpossible = true;
      if (this.body.isImpossible) continue;
      this.refuse(
        `${name}() needs a value for ${variable}, but no pattern and no earlier builtin binds it. Check its spelling, or move the builtin that computes it in front`,
      );
    }
    return builtOperand(this.builder, this.body, args[index]);
  }

  /** Where to put a result. An argument that is already bound is compared with it, by value. */
  output(index: number): Operand {
    const argument = this.clause.args[index];
    if (typeof argument === 'string' && !this.body.isBound(argument)) return argument;
    const result = this.builder.variable();
    this.add(equalityCall(result, this.input(index), true));
    return result;
  }

  /** Like `output`, for a result that equals no term but itself. The network can then join on it. */
  termOutput(index: number): Operand {
    const argument = this.clause.args[index];
    return typeof argument === 'string' ? argument : this.input(index);
  }

  add(call: Call): void {
    const { name, args } = this.clause;
    const describe: Call['describe'] = (show) =>
      `${name}(${args.map((arg) => (typeof arg === 'string' ? show(arg) : showRuleTerm(arg))).join(', ')})`;
    this.body.call({ law: LAWS.get(call.key), ...call, describe });
  }

  compute(
    inputs: readonly number[],
    outputs: readonly Operand[],
    compute: TermFunction,
    key = this.clause.name,
  ): void {
    const operands = inputs.map((index) => this.input(index));
    this.add(textCall(key, operands, outputs, compute));
  }

  /** For a test whose result is known from the rule's text. */
  require(passes: boolean): void {
    if (!passes) this.body.isImpossible = true;
  }

  refuse(problem: string): never {
    throw unsupportedRule(`In rule "${this.scope.rule.name}", ${problem}.`, this.clause.position);
  }
}
