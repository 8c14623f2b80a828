/**
 * The builtins of Notation3 (https://w3c.github.io/N3/reports/20230703/builtins.html). The arguments are the
 * subject, or the members of a subject list, and then the object.
 */
import {
  absoluteNumber,
  compareStrings,
  convertNumber,
  integerValue,
  isDatatypeIri,
  isIri,
  isLiteral,
  negateNumber,
  roundNumber,
  stringTerm,
  toDouble,
  typedTerm,
  valueTerm,
  type ArithmeticOperator,
  type NumericValue,
  type Rounding,
  type TermText,
} from '#rdf';
import { copyCall } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import { CLOCK, isVariable, relationTerm } from '../program.js';
import { UNIT } from '../tuples.js';
import type { Builtin, BuiltinTable } from './builtin.js';
import { LIST_BUILTINS } from './list-builtins.js';
import { TERM_BUILTINS, termTest } from './term-builtins.js';
import { checkRegex, regexOf, TEXT_BUILTINS } from './text-builtins.js';
import { arithmetic, asOutputs, iriFrom, numberOf, ONE, textOf, ZERO } from './values.js';

type Result = TermText | undefined;

/** A function from the subject's terms to the object. */
function fromSubject(inputs: number | undefined, compute: (...terms: TermText[]) => Result): Builtin {
  return {
    arity: inputs === undefined ? [1, Infinity] : [inputs + 1, inputs + 1],
    body(use) {
      use.compute(use.indexes(0, -1), [use.output(use.clause.args.length - 1)], (terms) =>
        asOutputs(compute(...terms)),
      );
    },
  };
}

function fold(operator: ArithmeticOperator, start: TermText, terms: readonly TermText[]): Result {
  return terms.reduce<Result>((result, term) => result && arithmetic(operator, result, term), start);
}

/** A sum of dates or durations can't start from the number 0. */
function sum(...terms: TermText[]): Result {
  const isOfNumbers = terms.length < 2 || numberOf(terms[0]) !== undefined;
  return isOfNumbers ? fold('+', ZERO, terms) : fold('+', terms[0], terms.slice(1));
}

function ofNumber(compute: (number: NumericValue) => NumericValue | undefined): (term: Result) => Result {
  return (term) => {
    const number = term === undefined ? undefined : numberOf(term);
    const result = number && compute(number);
    return result && valueTerm(result);
  };
}

const toInteger = (rounding: Rounding): ((term: Result) => Result) =>
  ofNumber((number) => convertNumber(roundNumber(number, rounding), 'integer'));

function remainder(left: TermText, right: TermText): Result {
  const [dividend, divisor] = [numberOf(left), numberOf(right)];
  if (dividend?.kind !== 'integer' || divisor?.kind !== 'integer' || divisor.value === 0n) return undefined;
  return valueTerm(integerValue(dividend.value % divisor.value));
}

const MAX_EXACT_EXPONENT = 1024n;

function power(left: TermText, right: TermText): Result {
  const [base, exponent] = [numberOf(left), numberOf(right)];
  if (base === undefined || exponent === undefined) return undefined;
  if (exponent.kind === 'integer' && exponent.value >= 0n && exponent.value <= MAX_EXACT_EXPONENT) {
    return fold('*', ONE, Array<TermText>(Number(exponent.value)).fill(left));
  }
  return valueTerm({ kind: 'double', value: toDouble(base) ** toDouble(exponent) });
}

function textTest(passes: (left: string, right: string) => boolean): Builtin {
  return {
    arity: [2, 2],
    body: (use) => use.compute([0, 1], [], ([left, right]) => passes(textOf(left), textOf(right))),
  };
}

/** Refuses a rule whose second argument is a constant that is no valid pattern. */
function withPattern({ arity, body }: Builtin): Builtin {
  return {
    arity,
    body(use) {
      checkRegex(use, 1);
      body?.(use);
    },
  };
}

const search = (expected: boolean): Builtin =>
  withPattern(textTest((text, pattern) => regexOf(pattern)?.matcher(text).find() === expected));

function scrape(text: TermText, pattern: TermText): Result {
  const matcher = regexOf(textOf(pattern))?.matcher(textOf(text));
  const group = matcher?.find() && matcher.groupCount() > 0 ? matcher.group(1) : null;
  return group === null ? undefined : stringTerm(group);
}

function replace(text: TermText, pattern: TermText, replacement: TermText): Result {
  const matcher = regexOf(textOf(pattern))?.matcher(textOf(text));
  return matcher && stringTerm(matcher.replaceAll(textOf(replacement)));
}

function typedLiteral(lexical: TermText, datatype: TermText): Result {
  if (!isLiteral(lexical) || !isIri(datatype) || !isDatatypeIri(textOf(datatype))) return undefined;
  return typedTerm(textOf(lexical), textOf(datatype));
}

/** The subject is a format, and only the empty one gives a dateTime. */
const clock: Builtin = {
  arity: [1, 2],
  body(use) {
    const { args, name } = use.clause;
    if (args.length === 2 && args[0] !== stringTerm(''))
      use.refuse(`${name} takes no format. Write "" as its subject, which gives an xsd:dateTime`);
    use.body.match([UNIT, CLOCK, use.output(args.length - 1)]);
  },
};

export const N3_BUILTINS: BuiltinTable = {
  'math:greaterThan': TERM_BUILTINS.greaterThan,
  'math:lessThan': TERM_BUILTINS.lessThan,
  'math:notGreaterThan': TERM_BUILTINS.le,
  'math:notLessThan': TERM_BUILTINS.ge,
  'math:equalTo': TERM_BUILTINS.equal,
  'math:notEqualTo': TERM_BUILTINS.notEqual,
  'math:min': TERM_BUILTINS.min,
  'math:max': TERM_BUILTINS.max,
  'math:sum': fromSubject(undefined, sum),
  'math:product': fromSubject(undefined, (...terms) => fold('*', ONE, terms)),
  'math:difference': TERM_BUILTINS.difference,
  'math:quotient': fromSubject(2, (left, right) => arithmetic('/', left, right)),
  'math:integerQuotient': fromSubject(2, (left, right) =>
    toInteger('truncate')(arithmetic('/', left, right)),
  ),
  'math:remainder': fromSubject(2, remainder),
  'math:exponentiation': fromSubject(2, power),
  'math:negation': fromSubject(1, ofNumber(negateNumber)),
  'math:absoluteValue': fromSubject(1, ofNumber(absoluteNumber)),
  'math:rounded': fromSubject(1, toInteger('round')),
  'math:floor': fromSubject(1, toInteger('floor')),
  'math:ceiling': fromSubject(1, toInteger('ceil')),

  'string:concatenation': TEXT_BUILTINS.strConcat,
  'string:length': fromSubject(1, (text) => valueTerm(integerValue(Array.from(textOf(text)).length))),
  'string:contains': textTest((left, right) => left.includes(right)),
  'string:containsIgnoringCase': textTest((left, right) => left.toLowerCase().includes(right.toLowerCase())),
  'string:startsWith': textTest((left, right) => left.startsWith(right)),
  'string:endsWith': textTest((left, right) => left.endsWith(right)),
  'string:equalIgnoringCase': textTest((left, right) => left.toLowerCase() === right.toLowerCase()),
  'string:notEqualIgnoringCase': textTest((left, right) => left.toLowerCase() !== right.toLowerCase()),
  'string:greaterThan': textTest((left, right) => compareStrings(left, right) > 0),
  'string:lessThan': textTest((left, right) => compareStrings(left, right) < 0),
  'string:notGreaterThan': textTest((left, right) => compareStrings(left, right) <= 0),
  'string:notLessThan': textTest((left, right) => compareStrings(left, right) >= 0),
  'string:matches': search(true),
  'string:notMatches': search(false),
  'string:scrape': withPattern(fromSubject(2, scrape)),
  'string:replace': withPattern(fromSubject(3, replace)),

  'log:equalTo': {
    arity: [2, 2],
    body(use) {
      const [source, target] = use.isBound(0) ? [0, 1] : [1, 0];
      const [known, other] = [use.input(source), use.termOutput(target)];
      use.add(copyCall(known, other));
      use.add(copyCall(other, known));
    },
  },
  'log:notEqualTo': termTest(2, false, (left, right) => left !== right),
  'log:dtlit': fromSubject(2, typedLiteral),
  'log:uri': {
    arity: [2, 2],
    body(use) {
      if (use.isBound(0))
        use.compute([0], [use.termOutput(1)], ([iri]) => isIri(iri) && [stringTerm(textOf(iri))]);
      else
        use.compute(
          [1],
          [use.termOutput(0)],
          ([text]) => isLiteral(text) && asOutputs(iriFrom(textOf(text))),
          'log:uri back',
        );
    },
  },

  'time:localTime': clock,
  'time:gmTime': clock,

  // These two are what `list:length` and `list:member` become for a list that is written in the rule.
  'list:count': fromSubject(undefined, (...members) => valueTerm(integerValue(members.length))),
  'list:oneOf': {
    arity: [1, Infinity],
    body(use) {
      const { builder, body } = use;
      const members = relationTerm(builder.name('list:member'));
      const inputs = use.indexes(0, -1).map((index) => use.input(index));
      const variables = [...new Set(inputs)].filter(isVariable);
      for (const input of inputs)
        builder.derive(variables.length > 0 ? body : new Conjunction(), members, [input, ...variables]);
      builder.read(body, members, [use.output(inputs.length), ...variables]);
    },
  },
  'list:member': LIST_BUILTINS.listContains,
  'list:length': LIST_BUILTINS.listLength,
};
