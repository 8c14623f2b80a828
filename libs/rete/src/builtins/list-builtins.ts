/**
 * The builtins that read an RDF list. Each is a join with relations that rules derive from `rdf:first` and
 * `rdf:rest`, for just the lists that some rule asks about, so a change to a list is a change like any other.
 */
import { iriTerm, OWL, RDF_FIRST, RDF_NIL, RDF_REST, sameValueKey, stringTerm } from '#rdf';
import { differentTermsCall, digest, textCall } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import {
  demandRelation,
  isVariable,
  relationTerm,
  type Call,
  type Operand,
  type Pattern,
} from '../program.js';
import { partsOf, showTerm, tupleTerm, UNIT } from '../tuples.js';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { arithmetic, asOutputs, equalityCall, ONE, ZERO } from './values.js';

const DIFFERENT_FROM = iriTerm(`${OWL}differentFrom`);

const WANTED = demandRelation('list');
const WANTED_CELL = demandRelation('list cell');
const CELL = relationTerm('listCell');
const MEMBER = relationTerm('listMember');
const LENGTH = relationTerm('listLength');

const bodyOf = (...patterns: Pattern[]): Conjunction => Conjunction.of({ patterns, calls: [] });

function arithmeticCall(operator: '+' | '-', left: Operand, right: Operand, result: Operand): Call {
  return textCall(operator, [left, right], [result], ([first, second]) =>
    asOutputs(arithmetic(operator, first, second)),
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

/** Lengths count up from the end, so a list that runs in a circle has none. */
function wantLengths({ builder }: BuiltinUse): void {
  builder.derive(bodyOf(['?list', CELL, '?cell']), WANTED_CELL, ['?cell']);
  builder.derive(bodyOf([RDF_NIL, WANTED_CELL, UNIT]), LENGTH, [RDF_NIL, ZERO]);
  const longer = bodyOf(
    ['?cell', WANTED_CELL, UNIT],
    ['?cell', RDF_REST, '?next'],
    ['?next', LENGTH, '?shorter'],
  );
  builder.derive(longer.call(arithmeticCall('+', '?shorter', ONE, '?length')), LENGTH, ['?cell', '?length']);
}

/** Binds a digest of the list's values, whatever their order. */
function contentsOf(use: BuiltinUse, index: number): Operand {
  const { builder } = use;
  const list = wantList(use, index);
  const { input, output } = builder.aggregate('listContents', {
    reduce(members, context) {
      const values = members.flatMap((member) => partsOf(context.dictionary.text(member)).slice(1));
      return context.make(stringTerm(digest(tupleTerm(values.map(sameValueKey).sort()))));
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
      wantLengths(use);
      use.body.match([wantList(use, 0), LENGTH, use.output(1)]);
    },
  },
  listEntry: {
    arity: [3, 3],
    body(use) {
      const { builder, body } = use;
      const [cell, whole, remaining] = [builder.variable(), builder.variable(), builder.variable()];
      const list = wantList(use, 0);
      wantLengths(use);
      body.match([list, CELL, cell]).match([list, LENGTH, whole]).match([cell, LENGTH, remaining]);
      body.call(arithmeticCall('-', whole, remaining, use.output(1)));
      body.match([cell, RDF_FIRST, use.output(2)]);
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
