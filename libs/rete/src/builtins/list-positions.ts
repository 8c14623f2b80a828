/**
 * The lengths and the entries of lists, which may branch, share their tails, or go round.
 *
 * The cells are cut into runs. A run starts at a list that some rule asks about, at a cell that several lead to, after
 * a fork, and at `rdf:nil`. Within a run, positions count forward from its start, so appending moves none. Lengths count
 * backward from `rdf:nil`, but only from start to start. Every circle that can be reached has a start, so no run goes round.
 *
 * Only a fork leads out of a circle, and a fork that leads back to itself is not `OPEN`, so no way to the end does either.
 */
import { RDF_FIRST, RDF_NIL, RDF_REST, type TermText } from '#rdf';
import { differentTermsCall, textCall, tupleCalls } from '../compile/calls.js';
import { bodyOf, type Conjunction } from '../compile/conjunction.js';
import type { RuleBuilder } from '../compile/rule-builder.js';
import {
  demandRelation,
  LIST_ENDS,
  LIST_PREDECESSORS,
  relationTerm,
  type Call,
  type Operand,
} from '../program.js';
import { showTerm, UNIT } from '../tuples.js';
import type { BuiltinUse } from './builtin.js';
import { arithmetic, asOutputs, ONE, ZERO } from './values.js';

const WANTED_CELL = demandRelation('list cell');
const FORK = relationTerm('listFork');
const AFTER_FORK = relationTerm('listAfterFork');
const CIRCULAR = relationTerm('listCircular');
const LAST = demandRelation('last cell of a list run');
const OPEN = demandRelation('open list cell');
const START = demandRelation('list start');
const INNER = demandRelation('inner list cell');
/** A cell is in one run, so its start and its position need no common fact. */
const RUN = relationTerm('listRun');
const POSITION = relationTerm('listPosition');
const LENGTH = relationTerm('listLength');
/** Unlike `LIST_ENDS` it never outlasts its reason, so a walk that it guards can't go round a new circle. */
const LEADS_TO_END = relationTerm('listLeadsToEnd');
const WANTED_ENTRIES = demandRelation('list entries');
/** `(start REACHED list)` and `((list start) OFFSET index)`: a run starts so far into the list, on a way to its end. */
const REACHED = relationTerm('listReached');
const OFFSET = relationTerm('listOffset');

function sumCall(addends: readonly Operand[], result: Operand): Call {
  const add = (sum: TermText | undefined, term: TermText): TermText | undefined =>
    sum && arithmetic('+', sum, term);
  const call = textCall('+', addends, [result], ([first, ...rest]) => asOutputs(rest.reduce(add, first)));
  return { ...call, law: '+' };
}

/** Each step from `?cell` to `?next`. A list ends at `rdf:nil`, whatever is said of that. */
function step(): Conjunction {
  return bodyOf(['?cell', RDF_REST, '?next']).call(differentTermsCall('?cell', RDF_NIL));
}

/** Each step from the run of `?start` to another. */
function exit(): Conjunction {
  return step().match(['?cell', OPEN, UNIT]).match(['?cell', RUN, '?start']);
}

function guard(builder: RuleBuilder, [demand, blocker, output]: readonly TermText[], meaning: string): void {
  builder.operators.push({
    kind: 'absence',
    demand,
    input: blocker,
    output,
    negatesOwnHead: false,
    describe: (cell) => `${showTerm(cell)} ${meaning}`,
  });
}

function wantRuns(use: BuiltinUse): Operand {
  const { builder } = use;
  const list = use.input(0);
  const linked = (): Conjunction => bodyOf(['?cell', WANTED_CELL, UNIT], ['?cell', RDF_REST, '?next']);
  builder.derive(use.body, WANTED_CELL, [list]);
  builder.derive(linked(), WANTED_CELL, ['?next']);

  const fork = linked().match(['?cell', RDF_REST, '?other']).call(differentTermsCall('?next', '?other'));
  builder.derive(fork, FORK, ['?cell']);
  builder.derive(bodyOf(['?fork', FORK, UNIT], ['?fork', RDF_REST, '?next']), AFTER_FORK, ['?fork', '?next']);
  const onward = bodyOf(['?fork', AFTER_FORK, '?cell'], ['?cell', RDF_REST, '?next']);
  builder.derive(onward.call(differentTermsCall('?cell', RDF_NIL)), AFTER_FORK, ['?fork', '?next']);
  builder.derive(bodyOf(['?fork', AFTER_FORK, '?fork']), CIRCULAR, ['?fork']);
  builder.derive(linked().match(['?next', START, UNIT]), LAST, ['?cell']);
  guard(builder, [LAST, CIRCULAR, OPEN], 'is on no circle');

  const { among, hub } = LIST_PREDECESSORS;
  builder.derive(use.body, START, [list]);
  builder.derive(bodyOf(), START, [RDF_NIL]);
  builder.derive(fork, START, ['?next']);
  builder.derive(linked().call(differentTermsCall('?next', RDF_NIL)), among, ['?cell', '?next']);
  const merge = bodyOf(['?next', hub, '?one'], ['?one', among, '?next'], ['?other', among, '?next']);
  builder.derive(merge.call(differentTermsCall('?one', '?other')), START, ['?next']);
  guard(builder, [WANTED_CELL, START, INNER], 'starts no run');

  const inward = (): Conjunction => step().match(['?next', INNER, UNIT]);
  builder.derive(bodyOf(['?start', START, UNIT]), RUN, ['?start', '?start']);
  builder.derive(bodyOf(['?start', START, UNIT]), POSITION, ['?start', ZERO]);
  builder.derive(inward().match(['?cell', RUN, '?start']), RUN, ['?next', '?start']);
  const further = inward()
    .match(['?cell', POSITION, '?before'])
    .call(sumCall(['?before', ONE], '?position'));
  builder.derive(further, POSITION, ['?next', '?position']);
  return list;
}

/** Adds `listLength(list, length)` to the body. */
export function matchLength(use: BuiltinUse): void {
  const { builder } = use;
  const list = wantRuns(use);
  builder.derive(bodyOf(), LENGTH, [RDF_NIL, ZERO]);
  const longer = exit().match(['?cell', POSITION, '?position']).match(['?next', LENGTH, '?rest']);
  builder.derive(longer.call(sumCall(['?position', ONE, '?rest'], '?length')), LENGTH, ['?start', '?length']);
  use.body.match([list, LENGTH, use.output(1)]);
}

function atOffset(
  body: Conjunction,
  list: Operand,
  start: Operand,
  offset: Operand,
  place: Operand,
): Conjunction {
  return body
    .match([start, REACHED, list])
    .call(...tupleCalls([list, start], place))
    .match([place, OFFSET, offset]);
}

/** Adds `listEntry(list, index, member)` to the body. */
export function matchEntry(use: BuiltinUse): void {
  const { builder, body } = use;
  const list = wantRuns(use);
  builder.derive(body, WANTED_ENTRIES, [list]);
  builder.derive(bodyOf(), LEADS_TO_END, [RDF_NIL]);
  builder.derive(exit().match(['?next', LEADS_TO_END, UNIT]), LEADS_TO_END, ['?start']);
  builder.derive(bodyOf(['?list', WANTED_ENTRIES, UNIT], ['?list', LEADS_TO_END, UNIT]), LIST_ENDS, [
    '?list',
  ]);
  const reach = (reaching: Conjunction, start: Operand, offset: Operand): void => {
    builder.derive(reaching, REACHED, [start, '?list']);
    builder.derive(reaching.call(...tupleCalls(['?list', start], '?reached')), OFFSET, ['?reached', offset]);
  };
  reach(bodyOf(['?list', LIST_ENDS, UNIT]), '?list', ZERO);
  const later = exit().match(['?cell', POSITION, '?position']).match(['?next', LEADS_TO_END, UNIT]);
  atOffset(later, '?list', '?start', '?before', '?place');
  reach(
    later.call(differentTermsCall('?next', RDF_NIL), sumCall(['?before', '?position', ONE], '?offset')),
    '?next',
    '?offset',
  );

  const [start, offset, place, cell, position] = Array.from({ length: 5 }, () => builder.variable());
  atOffset(body, list, start, offset, place).match([cell, RUN, start]).match([cell, POSITION, position]);
  body.call(differentTermsCall(cell, RDF_NIL), sumCall([offset, position], use.output(1)));
  body.match([cell, RDF_FIRST, use.output(2)]);
}
