/**
 * The builtins that read an RDF list. Each is a join with relations that rules derive from `rdf:first` and
 * `rdf:rest`, for just the lists that some rule asks about, so a change to a list is a change like any other.
 */
import { iriTerm, OWL, RDF_FIRST, RDF_NIL, RDF_REST, sameValueKey, stringTerm } from '#rdf';
import { differentTermsCall, digest, textCall, tupleCalls } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import {
  demandRelation,
  isVariable,
  relationTerm,
  type Call,
  type Operand,
  type Pattern,
} from '../program.js';
import { partsOf, showTerm, UNIT } from '../tuples.js';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { arithmetic, asOutputs, equalityCall, ONE, ZERO } from './values.js';

const DIFFERENT_FROM = iriTerm(`${OWL}differentFrom`);

const WANTED = demandRelation('list');
const WANTED_CELL = demandRelation('list cell');
const CELL = relationTerm('listCell');
const MEMBER = relationTerm('listMember');
const LENGTH = relationTerm('listLength');
/** Its subject is the tuple of a list and a cell. */
const INDEX = relationTerm('listIndex');
const ENDS = relationTerm('listEnds');
const FORK = relationTerm('listFork');
const AFTER_FORK = relationTerm('listAfterFork');
const CIRCULAR = relationTerm('listCircular');
const OPEN = demandRelation('open list cell');

const bodyOf = (...patterns: Pattern[]): Conjunction => Conjunction.of({ patterns, calls: [] });

function sumCall(left: Operand, right: Operand, result: Operand): Call {
  return textCall('+', [left, right], [result], ([first, second]) =>
    asOutputs(arithmetic('+', first, second)),
  );
}

/** Asks for the cells and members of the list in this argument. */
function wantList(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = use.input(index);
  builder.derive(use.body, WANTED, [list]);
  builder.derive(bodyOf(['?list', WANTED, UNIT]), CELL, ['?list', '?list']);
  builder.derive(bodyOf(['?list', CELL, '?cell'], ['?cell', RDF_REST, '?next']), CELL, ['?list', '?next']);
  builder.derive(bodyOf(['?list', CELL, '?cell'], ['?cell', RDF_FIRST, '?member']), MEMBER, [
    '?list',
    '?member',
  ]);
  return list;
}

/**
 * Asks for the cells of the list in this argument that are `OPEN`: all but the forks that lead back to themselves.
 * Only such a fork leads out of a circle, so a walk to `rdf:nil` over open cells never goes round.
 */
function wantOpenCells(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = use.input(index);
  const linked = (): Conjunction => bodyOf(['?cell', WANTED_CELL, UNIT], ['?cell', RDF_REST, '?next']);
  builder.derive(use.body, WANTED_CELL, [list]);
  builder.derive(linked(), WANTED_CELL, ['?next']);
  const fork = linked().match(['?cell', RDF_REST, '?other']).call(differentTermsCall('?next', '?other'));
  builder.derive(fork, FORK, ['?cell']);
  builder.derive(bodyOf(['?fork', FORK, UNIT], ['?fork', RDF_REST, '?next']), AFTER_FORK, ['?fork', '?next']);
  const onward = bodyOf(['?fork', AFTER_FORK, '?cell'], ['?cell', RDF_REST, '?next']);
  builder.derive(onward.call(differentTermsCall('?cell', RDF_NIL)), AFTER_FORK, ['?fork', '?next']);
  builder.derive(bodyOf(['?fork', AFTER_FORK, '?fork']), CIRCULAR, ['?fork']);
  builder.operators.push({
    kind: 'absence',
    demand: WANTED_CELL,
    input: CIRCULAR,
    output: OPEN,
    negatesOwnHead: false,
    describe: (cell) => `${showTerm(cell)} is on no circle`,
  });
  return list;
}

/** Matches each step from `?cell` to `?next` that a walk may take. A list ends at `rdf:nil`, whatever is said of that. */
function step(): Conjunction {
  return bodyOf(['?cell', OPEN, UNIT], ['?cell', RDF_REST, '?next']).call(
    differentTermsCall('?cell', RDF_NIL),
  );
}

/** Lengths count up from the end, so a list that never gets there has none. */
function wantLength(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = wantOpenCells(use, index);
  builder.derive(bodyOf([RDF_NIL, WANTED_CELL, UNIT]), LENGTH, [RDF_NIL, ZERO]);
  const longer = step().match(['?next', LENGTH, '?shorter']);
  builder.derive(longer.call(sumCall('?shorter', ONE, '?length')), LENGTH, ['?cell', '?length']);
  return list;
}

/** Adds to the body that the cell is so many steps into the list, on a way to its end. */
function atIndex(
  body: Conjunction,
  list: Operand,
  cell: Operand,
  index: Operand,
  place: Operand,
): Conjunction {
  return body
    .match([list, CELL, cell])
    .call(...tupleCalls([list, cell], place))
    .match([place, INDEX, index]);
}

function wantIndexes(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = wantList(use, index);
  wantOpenCells(use, index);
  builder.derive(bodyOf([RDF_NIL, WANTED_CELL, UNIT]), ENDS, [RDF_NIL]);
  builder.derive(step().match(['?next', ENDS, UNIT]), ENDS, ['?cell']);
  const first = bodyOf(['?list', WANTED, UNIT], ['?list', ENDS, UNIT]);
  builder.derive(first.call(...tupleCalls(['?list', '?list'], '?place')), INDEX, ['?place', ZERO]);
  const later = atIndex(step().match(['?next', ENDS, UNIT]), '?list', '?cell', '?before', '?from');
  later.call(...tupleCalls(['?list', '?next'], '?place'), sumCall('?before', ONE, '?index'));
  builder.derive(later, INDEX, ['?place', '?index']);
  return list;
}

/** A proof shows the list's triples and no relation, so this names the builtin among the conditions. */
function cite(use: BuiltinUse): void {
  use.add({ key: `cite ${use.clause.name}`, inputs: [], outputs: [], evaluate: () => true });
}

/** Binds a digest of the list's values, whatever their order. */
function contentsOf(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = wantList(use, index);
  const { input, output } = builder.aggregate('listContents', {
    newReducer() {
      let sum = 0n;
      return {
        add(member, count) {
          for (const value of partsOf(member).slice(1))
            sum += BigInt(count) * BigInt(`0x${digest(sameValueKey(value))}`);
        },
        result: () => stringTerm(sum.toString(16)),
      };
    },
    describe: (group) => `the members of the list ${showTerm(group)}`,
  });
  builder.derive(bodyOf(['?list', WANTED, UNIT]), input, ['?list']);
  const entries = bodyOf(['?list', CELL, '?cell'], ['?cell', RDF_FIRST, '?member']);
  builder.derive(entries, input, ['?list', '?cell', '?member']);
  const contents = builder.variable();
  use.body.match([list, output, contents]);
  return contents;
}

function listEquality(expected: boolean): Builtin {
  return {
    arity: [2, 2],
    body: (use) => use.add(equalityCall(contentsOf(use, 0), contentsOf(use, 1), expected)),
  };
}

/** @param place Where the list stands among the three arguments. */
function listMap(place: number): Builtin {
  return {
    arity: [3, 3],
    head(use) {
      const member = use.builder.variable();
      const [subject, predicate, object] = use
        .indexes()
        .map((index) => (index === place ? member : use.input(index)));
      const list = wantList(use, place);
      const body = Conjunction.of(use.body).match([list, MEMBER, member]);
      use.builder.conclude(body, { heads: [[subject, predicate, object]] });
    },
  };
}

export const LIST_BUILTINS: BuiltinTable = {
  listContains: {
    arity: [2, 2],
    body(use) {
      use.body.match([wantList(use, 0), MEMBER, use.output(1)]);
      cite(use);
    },
  },
  listNotContains: {
    arity: [2, 2],
    body(use) {
      const value = use.input(1);
      const list = wantList(use, 0);
      const member = use.builder.variable();
      use.builder.negate(use.body, {
        keys: [...new Set([list, value])].filter(isVariable),
        blockers: (demanded) => [
          demanded.match([list, MEMBER, member]).call(equalityCall(member, value, true)),
        ],
        isOutermost: false,
        describe: (show) => `listNotContains(${show(list)}, ${show(value)})`,
      });
    },
  },
  listLength: {
    arity: [2, 2],
    body(use) {
      use.body.match([wantLength(use, 0), LENGTH, use.output(1)]);
      cite(use);
    },
  },
  listEntry: {
    arity: [3, 3],
    body(use) {
      const { builder, body } = use;
      const [cell, place] = [builder.variable(), builder.variable()];
      atIndex(body, wantIndexes(use, 0), cell, use.output(1), place);
      body.call(differentTermsCall(cell, RDF_NIL)).match([cell, RDF_FIRST, use.output(2)]);
      cite(use);
    },
  },
  listEqual: listEquality(true),
  listNotEqual: listEquality(false),
  listMapAsSubject: listMap(0),
  listMapAsObject: listMap(2),
  assertDisjointPairs: {
    arity: [1, 1],
    head(use) {
      const [left, right] = [use.builder.variable(), use.builder.variable()];
      const list = wantList(use, 0);
      const body = Conjunction.of(use.body).match([list, MEMBER, left]).match([list, MEMBER, right]);
      use.builder.conclude(body.call(differentTermsCall(left, right)), {
        heads: [[left, DIFFERENT_FROM, right]],
      });
    },
  },
};
