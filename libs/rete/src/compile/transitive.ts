/** Recognises a rule that makes a property transitive, and narrows it to one link at a time: see `ClosureLinks`. */
import { TermKind } from '#rdf';
import {
  CLOSED,
  CLOSURE_LINK,
  isVariable,
  type Call,
  type Implication,
  type Operand,
  type Pattern,
} from '../program.js';
import { UNIT } from '../tuples.js';

/** Gives the implications that do the work of this one. */
export function linearised(implication: Implication): Implication[] {
  const { patterns, calls, heads, prints = [], isHelper } = implication;
  if (heads.length !== 1 || prints.length > 0 || isHelper) return [implication];
  const [[first, property, last]] = heads;
  const start = patterns.find(([subject, predicate]) => subject === first && predicate === property);
  const end = patterns.find((each) => each[0] === start?.[2] && each[1] === property && each[2] === last);
  if (start === undefined || end === undefined) return [implication];
  const middle = start[2];
  const nodes = [first, middle, last];
  if (!nodes.every(isVariable) || new Set([...nodes, property]).size < 4) return [implication];

  const mentionsNode = (operands: readonly Operand[]): boolean =>
    operands.some((each) => nodes.includes(each));
  const conditions = patterns.filter((pattern) => pattern !== start && pattern !== end);
  const tests = calls.filter(({ inputs, outputs }) => mentionsNode([...inputs, ...outputs]));
  const others = calls.filter((call) => !tests.includes(call));
  const bound = new Set(conditions.flat());
  const needed = [property, ...others.flatMap(({ inputs }) => inputs)].filter(isVariable);
  if (conditions.some(mentionsNode) || !needed.every((variable) => bound.has(variable))) return [implication];
  if (!tests.every((test) => keepsApart(test, nodes))) return [implication];

  const link: Pattern = [first, CLOSURE_LINK, middle];
  const closed: Implication = {
    patterns: conditions,
    calls: others,
    heads: [[property, CLOSED, UNIT]],
    isHelper: true,
  };
  const linear = { ...implication, followsLinks: true };
  if (tests.length === 0) return [closed, { ...linear, guards: { patterns: [link], calls: [] } }];
  // Two literals may be equal without being the same, and a way through one could then end too early.
  return [
    closed,
    { ...linear, guards: { patterns: [link], calls: [literalTest(middle, false)] } },
    { ...implication, guards: { patterns: [], calls: [literalTest(middle, true)] } },
  ];
}

/** Whether it only tests that two of the nodes differ. */
function keepsApart(test: Call, nodes: readonly Operand[]): boolean {
  const formula = test.unfold?.(test.inputs) ?? { call: test, args: test.inputs };
  if (typeof formula === 'string' || formula.call.law !== 'differs' || test.outputs.length > 0) return false;
  return new Set(formula.args).size === 2 && formula.args.every((arg) => nodes.some((node) => node === arg));
}

function literalTest(operand: Operand, expected: boolean): Call {
  return {
    key: `literal ${expected}`,
    inputs: [operand],
    outputs: [],
    evaluate: (values, { dictionary }) => (dictionary.kind(values[0]) === TermKind.Literal) === expected,
  };
}
