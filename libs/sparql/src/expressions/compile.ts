/** Turns an expression into closures. No text of a query is ever run as code. */
import { randomUUID } from 'node:crypto';
import { CorollaryError, iriTerm, type Position, type TermText } from '#rdf';
import { isVariable, type Algebra, type Expression, type Variable } from '../algebra.js';
import { areEqual } from './comparison.js';
import { pureFunction } from './extensions.js';
import { compileRegex, parseReplacement, runRegex, type Regex, type RegexJob } from './regex.js';
import { textOf } from './strings.js';
import {
  booleanResult,
  doubleResult,
  effectiveBoolean,
  stringResult,
  Term,
  type Evaluator,
  type PureFunction,
  type Result,
} from './term.js';

/** What an expression needs from whoever evaluates it. */
export interface ExpressionHost {
  variable(name: Variable): Evaluator;
  exists(pattern: Algebra): () => boolean;
  now(): Evaluator;
  /** Makes a new blank node, or the current solution's one for this label. */
  blankNodes(): (label?: string) => Term;
  /** Runs the jobs of one call of `REGEX` or `REPLACE`. */
  regexRunner(): (job: RegexJob) => string | boolean;
}

type Form = readonly [
  least: number,
  most: number,
  build: (args: Evaluator[], host: ExpressionHost) => Evaluator,
];

/** `||` is decided by a true argument and `&&` by a false one, whatever errors the others are. */
function connective(decisive: boolean): Form[2] {
  return (args) => () => {
    let result: boolean | undefined = !decisive;
    for (const argument of args) {
      const value = effectiveBoolean(argument());
      if (value === decisive) return booleanResult(decisive);
      if (value === undefined) result = undefined;
    }
    return booleanResult(result);
  };
}

function membership(isIn: boolean): Form[2] {
  return ([needle, ...members]) =>
    () => {
      const term = needle();
      let result: boolean | undefined = !isIn;
      for (const member of members) {
        const candidate = member();
        const isEqual = term && candidate && areEqual(term, candidate);
        if (isEqual) return booleanResult(isIn);
        if (isEqual === undefined) result = undefined;
      }
      return booleanResult(result);
    };
}

/** Remembers the last pattern. A malformed one is an error value; one that we can't match fails the query. */
function regexSource(pattern: Evaluator, flags: Evaluator | undefined): () => Regex | undefined {
  let last: { source?: string; options?: string; regex?: Regex } = {};
  return () => {
    const [source, options] = [pattern()?.simple, flags ? flags()?.simple : ''];
    if (source === undefined || options === undefined) return undefined;
    if (source === last.source && options === last.options) return last.regex;
    last = { source, options };
    try {
      last.regex = compileRegex(source, options);
    } catch (error) {
      if (!(error instanceof CorollaryError && error.code === 'invalid-regex')) throw error;
    }
    return last.regex;
  };
}

function matching(args: Evaluator[], host: ExpressionHost): Evaluator {
  const [regexOf, run] = [regexSource(args[1], args.at(2)), host.regexRunner()];
  return () => {
    const term = args[0]();
    const [text, regex] = [term && textOf(term), regexOf()];
    return text && regex && booleanResult(run({ regex, text: text.value }) === true);
  };
}

function replacing(args: Evaluator[], host: ExpressionHost): Evaluator {
  const [regexOf, run] = [regexSource(args[1], args.at(3)), host.regexRunner()];
  return () => {
    const term = args[0]();
    const [text, regex, template] = [term && textOf(term), regexOf(), args[2]()?.simple];
    if (!text || !regex || template === undefined) return undefined;
    const isLiteral = args.at(3)?.()?.simple?.includes('q');
    const replacement = isLiteral ? [template] : parseReplacement(template, regex);
    if (replacement === undefined) return undefined;
    return stringResult(String(run({ regex, text: text.value, replacement })), text.language);
  };
}

function blankNode(args: Evaluator[], host: ExpressionHost): Evaluator {
  const make = host.blankNodes();
  return () => {
    if (args.length === 0) return make();
    const label = args[0]()?.simple;
    return label === undefined ? label : make(label);
  };
}

function conditional([condition, ifTrue, ifFalse]: Evaluator[]): Evaluator {
  return () => {
    const holds = effectiveBoolean(condition());
    return holds === undefined ? holds : holds ? ifTrue() : ifFalse();
  };
}

function coalesce(args: Evaluator[]): Evaluator {
  return () => {
    for (const argument of args) {
      const term = argument();
      if (term) return term;
    }
    return undefined;
  };
}

/** The functions that see errors, skip arguments, or need their host. */
const FORMS = new Map<string, Form>([
  ['||', [2, Infinity, connective(true)]],
  ['&&', [2, Infinity, connective(false)]],
  ['in', [1, Infinity, membership(true)]],
  ['notin', [1, Infinity, membership(false)]],
  ['bound', [1, 1, (args) => () => booleanResult(args[0]() !== undefined)]],
  ['if', [3, 3, conditional]],
  ['coalesce', [0, Infinity, coalesce]],
  ['regex', [2, 3, matching]],
  ['replace', [3, 4, replacing]],
  ['bnode', [0, 1, blankNode]],
  ['now', [0, 0, (_, host) => host.now()]],
  ['rand', [0, 0, () => () => doubleResult(Math.random())]],
  ['uuid', [0, 0, () => () => Term.ofText(iriTerm(`urn:uuid:${randomUUID()}`))]],
  ['struuid', [0, 0, () => () => stringResult(randomUUID())]],
]);

const VOLATILE = new Set(['bnode', 'now', 'rand', 'uuid', 'struuid']);

/** Whether the value follows from the variables alone: no `EXISTS`, clock, chance or new blank node. */
export function isPure(expression: Expression): boolean {
  if (expression.type !== 'call') return expression.type === 'term';
  return !VOLATILE.has(expression.name) && expression.args.every(isPure);
}

/** The least and the most arguments of a built-in function. */
export function arityOf(name: string): readonly [number, number] | undefined {
  const definition = FORMS.get(name) ?? pureFunction(name);
  return definition && [definition[0], definition[1]];
}

function applying([, , apply]: PureFunction, args: Evaluator[]): Evaluator {
  const [first, second] = args;
  if (args.length === 1) {
    return () => {
      const term = first();
      return term && apply(term);
    };
  }
  if (args.length === 2) {
    return () => {
      const left = first();
      const right = left && second();
      return left && right && apply(left, right);
    };
  }
  return () => {
    const terms = args.map((argument) => argument());
    return terms.every((term) => term !== undefined) ? apply(...terms) : undefined;
  };
}

export function compile(expression: Expression, host: ExpressionHost): Evaluator {
  if (expression.type === 'term') {
    if (isVariable(expression.term)) return host.variable(expression.term);
    const constant = Term.ofText(expression.term);
    return () => constant;
  }
  if (expression.type === 'exists') {
    const exists = host.exists(expression.pattern);
    return () => booleanResult(exists());
  }
  const args = expression.args.map((argument) => compile(argument, host));
  const form = FORMS.get(expression.name);
  if (form) return form[2](args, host);
  const pure = pureFunction(expression.name);
  if (pure) return applying(pure, args);
  throw unknownFunction(expression.name, expression.unknownAt);
}

export function unknownFunction(iri: string, position: Position | undefined): CorollaryError {
  const message = `<${iri}> is not a function. Check its IRI, or define it as a function of the dataset.`;
  return new CorollaryError('invalid', 'unknown-function', message, position);
}

/** The values of the variables, in the order in which they were given to the compiler. */
export type Bindings = readonly (TermText | undefined)[];

function compileAlone(
  expression: Expression,
  variables: readonly Variable[],
): (bindings: Bindings) => Result {
  const refuse = (what: string) => (): never => {
    throw new CorollaryError('refused', 'needs-query', `${what} can only be evaluated as part of a query.`);
  };
  let current: Bindings = [];
  const evaluate = compile(expression, {
    variable(name) {
      const index = variables.indexOf(name);
      return () => {
        const text = current[index];
        return text === undefined ? text : Term.ofText(text);
      };
    },
    exists: refuse('EXISTS'),
    now: refuse('NOW'),
    blankNodes: refuse('BNODE'),
    regexRunner: () => runRegex,
  });
  return (bindings) => {
    current = bindings;
    return evaluate();
  };
}

/** Compiles an expression without `EXISTS`, `NOW` or `BNODE` for use outside a query. An error gives nothing. */
export function compileExpression(
  expression: Expression,
  variables: readonly Variable[],
): (bindings: Bindings) => TermText | undefined {
  const evaluate = compileAlone(expression, variables);
  return (bindings) => evaluate(bindings)?.text;
}

/** The same as a `FILTER`: an error is false. */
export function compileCondition(
  expression: Expression,
  variables: readonly Variable[],
): (bindings: Bindings) => boolean {
  const evaluate = compileAlone(expression, variables);
  return (bindings) => effectiveBoolean(evaluate(bindings)) === true;
}
