/**
 * Turns algebra into operators.
 *
 * A join hands each solution to its next input, which looks up only what agrees with it. SPARQL, though,
 * evaluates from the inside out, and a filter, `OPTIONAL` or `MINUS` must not see a variable that only an
 * outer pattern binds. So each of those hides the outer variables that its own input does not always bind.
 * Subqueries and groups have slots of their own, and see nothing from outside.
 */
import { NO_TERM, type TermText } from '#rdf';
import {
  isNamedVariable,
  isVariable,
  joinInputs,
  type Aggregate,
  type Algebra,
  type AlgebraOf,
  type Expression,
  type Variable,
} from '../algebra.js';
import { compile } from '../expressions/compile.js';
import { booleanResult, type Evaluator } from '../expressions/term.js';
import { bgp } from '../operators/bgp.js';
import * as operators from '../operators/combinators.js';
import { inEachGraph, inVariableGraph } from '../operators/graph.js';
import { group, type PlannedAggregate } from '../operators/group.js';
import { listProperty } from '../operators/lists.js';
import { order } from '../operators/order.js';
import { propertyPath } from '../operators/paths.js';
import { Relation } from '../operators/relation.js';
import { service } from '../operators/service.js';
import { after, rootFrame, Slots, type Frame } from '../runtime/frame.js';
import { drain, type Operator } from '../runtime/task.js';
import {
  certainVariables,
  expressionVariables,
  mentionedVariables,
  possibleVariables,
} from '../variables.js';
import { QueryHost } from './expression-host.js';
import { orderJoin } from './join-order.js';
import { conjuncts, isDecidedBy, listedIris, pushFilters, shareFilters } from './push-filters.js';

/**
 * Plans a whole query or subquery, in a frame of its own.
 * @param limit How many solutions will be read.
 * @param wanted The variables that will be read.
 */
function planQuery(algebra: Algebra, frame: Frame, limit = Infinity, wanted?: readonly Variable[]): Operator {
  const { execution, slots } = frame;
  switch (algebra.type) {
    case 'slice': {
      const input = planQuery(algebra.input, frame, algebra.offset + algebra.limit, wanted);
      return operators.slice(input, algebra.offset, algebra.limit);
    }
    case 'distinct':
      return operators.distinct(
        planQuery(algebra.input, frame),
        slots.ofEach(possibleVariables(algebra)),
        execution,
      );
    case 'project':
      return algebra.input.type === 'order'
        ? planQuery(algebra.input, frame, limit, algebra.variables)
        : plan(algebra.input, frame);
    case 'order': {
      const host = hostAfter(algebra.input, frame);
      const keys = algebra.keys.map(({ expression, descending }) => ({
        evaluate: compile(expression, host),
        descending,
      }));
      const kept = slots.ofEach(wanted ?? possibleVariables(algebra));
      return order(plan(algebra.input, frame), { keys, slots: kept, limit }, execution);
    }
    case 'group': {
      const aggregates = algebra.aggregates.map((aggregate) =>
        planAggregate(aggregate, algebra.input, frame),
      );
      return group(plan(algebra.input, frame), slots.ofEach(algebra.keys), aggregates, execution);
    }
    default:
      return plan(algebra, frame);
  }
}

/** Plans the solutions of an operation that pass the conditions. */
function plan(algebra: Algebra, frame: Frame, conditions: readonly Expression[] = []): Operator {
  if (algebra.type === 'filter') {
    return plan(algebra.input, frame, [...conjuncts(algebra.condition), ...conditions]);
  }
  const read = conditions.flatMap((condition) => [...expressionVariables(condition)]);
  return hidingOuter(read, algebra, frame, (inner) => planFiltered(algebra, inner, conditions));
}

/** The conditions see whatever the row holds. */
function planFiltered(algebra: Algebra, frame: Frame, conditions: readonly Expression[]): Operator {
  if (algebra.type === 'join' || algebra.type === 'bgp') return planJoin(algebra, frame, conditions);
  if (algebra.type === 'filter')
    return operators.filter(plan(algebra, frame), compileAll(conditions, algebra, frame));
  const [input, staying] = pushFilters(algebra, conditions);
  return operators.filter(planOperation(input, frame), compileAll(staying, algebra, frame));
}

function planOperation(algebra: Algebra, frame: Frame): Operator {
  const { execution, slots } = frame;
  switch (algebra.type) {
    case 'path':
      return inEachGraph(propertyPath(algebra, frame), frame);
    case 'list':
      return inEachGraph(listProperty(algebra, frame), frame);
    case 'service':
      return inEachGraph(service(algebra, frame), frame);
    case 'values': {
      const columns = slots.ofEach(algebra.variables);
      let relation: Relation | undefined;
      return inEachGraph(function* () {
        relation ??= yield* Relation.of(algebra.rows, columns, execution);
        yield* relation.join();
      }, frame);
    }
    case 'union':
      return operators.union(
        algebra.inputs.map((input) => plan(input, frame)),
        execution,
      );
    case 'graph':
      return inEachGraph(
        planGraph(algebra, typeof frame.graph === 'number' ? after(frame, []) : frame),
        frame,
      );
    case 'leftJoin':
      return hidingOuter(mentionedVariables(algebra), algebra.input, frame, (inner) => {
        const right = planFiltered(
          algebra.right,
          after(inner, possibleVariables(algebra.input)),
          conjuncts(algebra.condition),
        );
        return operators.join(plan(algebra.input, inner), operators.optional(right), execution);
      });
    case 'minus':
      return hidingOuter(mentionedVariables(algebra.right), algebra.input, frame, (inner) =>
        planMinus(algebra, inner),
      );
    case 'extend':
      return planExtend(algebra, frame);
    default:
      return inEachGraph(planSubquery(algebra, frame), frame);
  }
}

function hidingOuter(
  read: Iterable<Variable>,
  input: Algebra,
  frame: Frame,
  build: (frame: Frame) => Operator,
): Operator {
  const { bound, substituted, slots, execution } = frame;
  const hidden = [...new Set(read)].filter(
    (variable) => bound.has(variable) && !substituted.has(variable) && !certainVariables(input).has(variable),
  );
  if (hidden.length === 0) return build(frame);
  const inner = { ...frame, bound: new Set([...bound].filter((variable) => !hidden.includes(variable))) };
  return operators.hiding(build(inner), slots.ofEach(hidden), execution);
}

function hostAfter(input: Algebra, frame: Frame): QueryHost {
  return new QueryHost(after(frame, possibleVariables(input)), plan);
}

function compileAll(conditions: readonly Expression[], input: Algebra, frame: Frame): Evaluator[] {
  return conditions.map((condition) => compile(condition, hostAfter(input, frame)));
}

function planJoin(algebra: Algebra, frame: Frame, conditions: readonly Expression[]): Operator {
  const parts = joinInputs(algebra);
  const remaining = conditions.filter((condition) => {
    const table = isDecidedBy(condition, algebra) && listedIris(condition);
    return !(table && parts.push(table));
  });
  const inputs = orderJoin(parts, frame);
  const [shares, staying] = shareFilters(inputs, remaining);
  const findsGraph = inputs.some(({ type }) => type !== 'values');
  let next = frame;
  const planned = inputs.map((input, index) => {
    // A table needs no graph, as long as another input binds one.
    const here = input.type === 'values' && findsGraph ? { ...next, graph: [] } : next;
    next = after(next, possibleVariables(input));
    return input.type === 'bgp' ? planBgp(input, here, shares[index]) : plan(input, here, shares[index]);
  });
  const joined = planned.reduceRight((right, left) => operators.join(left, right, frame.execution));
  return operators.filter(joined, compileAll(staying, algebra, frame));
}

function planBgp(algebra: AlgebraOf<'bgp'>, frame: Frame, conditions: readonly Expression[]): Operator {
  if (algebra.triples.length === 0) return inEachGraph(operators.unit, frame);
  const filters = compileAll(conditions, algebra, frame).map((evaluate, index) => ({
    evaluate,
    slots: frame.slots.ofEach(
      [...expressionVariables(conditions[index])].filter((each) => certainVariables(algebra).has(each)),
    ),
  }));
  return bgp(algebra.triples, filters, frame);
}

function planGraph({ name, input }: AlgebraOf<'graph'>, frame: Frame): Operator {
  if (isVariable(name)) {
    const graph = frame.slots.unnamed();
    return inVariableGraph(plan(input, { ...frame, graph }), frame.slots.of(name), graph, frame);
  }
  const graph = frame.dataset.named(name);
  return graph ? plan(input, { ...frame, graph }) : operators.nothing;
}

function planMinus({ input, right }: AlgebraOf<'minus'>, frame: Frame): Operator {
  const { execution } = frame;
  const left = plan(input, frame);
  const shared = [...possibleVariables(input)].filter((variable) => possibleVariables(right).has(variable));
  if (shared.length === 0) return left;
  const next = after(frame, possibleVariables(input));
  const alwaysOverlaps = shared.some(
    (each) => certainVariables(input).has(each) && certainVariables(right).has(each),
  );
  const matches = alwaysOverlaps
    ? plan(right, next)
    : planSubquery({ type: 'project', input: right, variables: shared }, next, true);
  return operators.join(left, operators.absent(matches, execution), execution);
}

function hasExists(expression: Expression): boolean {
  return expression.type === 'call' ? expression.args.some(hasExists) : expression.type === 'exists';
}

/** A run of assignments is one operator, so that `BNODE` can tell one solution from the next. */
function planExtend(algebra: AlgebraOf<'extend'>, frame: Frame): Operator {
  const steps = [algebra];
  while (steps[0].input.type === 'extend') steps.unshift(steps[0].input);
  const { input } = steps[0];
  const { terms } = frame.execution;
  const isOutput = algebra === frame.output && !steps.some(({ expression }) => hasExists(expression));
  const read = steps.flatMap(({ expression }) => [...expressionVariables(expression)]);
  return hidingOuter(read, input, frame, (inner) => {
    const host = hostAfter(algebra, inner);
    const assignments = steps.map(({ variable, expression }) => ({
      slot: frame.slots.of(variable),
      evaluate: compile(expression, host),
      idOf: isOutput ? terms.holder() : (text: TermText) => terms.idOf(text),
    }));
    return operators.extend(plan(input, inner), assignments, host.startSolution, frame.execution);
  });
}

function planAggregate(aggregate: Aggregate, input: Algebra, frame: Frame): PlannedAggregate {
  const { slots, execution } = frame;
  const { expression } = aggregate;
  const planned = { aggregate, slot: slots.of(aggregate.variable) };
  const counted = booleanResult(true);
  if (!expression) {
    const identity = slots.ofEach([...possibleVariables(input)].filter(isNamedVariable));
    return { ...planned, evaluate: () => counted, identity };
  }
  const evaluate = compile(expression, hostAfter(input, frame));
  if (expression.type !== 'term') return { ...planned, evaluate };
  const slot = slots.of(expression.term);
  // Counting needs no term to be decoded.
  const isBound: Evaluator = () => (execution.row[slot] === NO_TERM ? undefined : counted);
  return { ...planned, evaluate: aggregate.name === 'count' ? isBound : evaluate, identity: [slot] };
}

/** It streams if it comes first. Otherwise it runs once for each graph, and its solutions are kept. */
function planSubquery(algebra: Algebra, frame: Frame, mustOverlap = false): Operator {
  const { execution, graph } = frame;
  const { row } = execution;
  const inner = rootFrame(execution, frame.dataset, graph);
  const input = planQuery(algebra, inner);
  const [from, to] = [inner, frame].map(({ slots }) => slots.ofEach(possibleVariables(algebra)));
  if (frame.isFirst) {
    return function* () {
      execution.clear(inner.slots.changing);
      for (const pause of input()) {
        if (!pause) for (let column = 0; column < to.length; column++) row[to[column]] = row[from[column]];
        yield pause;
      }
      execution.clear(to);
    };
  }
  const byGraph = new Map<number, Relation>();
  return function* () {
    const key = typeof graph === 'number' ? row[graph] : NO_TERM;
    const known = byGraph.get(key);
    const relation = known ?? new Relation(to, execution);
    if (!known) {
      execution.clear(inner.slots.changing);
      yield* drain(input(), () => relation.add(row, from));
      byGraph.set(key, relation);
    }
    yield* relation.join(mustOverlap);
  };
}

/** A frame's operator, and the slot of each term. Those of the variables that it can't bind stay empty. */
export function planSolutions(
  algebra: Algebra,
  frame: Frame,
): { solutions: Operator; slotOf: (term: string) => number } {
  const inScope = possibleVariables(algebra);
  const outside = new Slots(frame.execution);
  return {
    solutions: planQuery(algebra, frame),
    slotOf: (term) => (inScope.has(term) ? frame.slots : outside).of(term),
  };
}
