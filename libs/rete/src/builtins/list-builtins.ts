/**
 * The builtins that read an RDF list. Each is a join with relations that rules derive from `rdf:first` and
 * `rdf:rest`, for just the lists that some rule asks about, so a change to a list is a change like any other.
 */
import { iriTerm, OWL, RDF_FIRST, RDF_REST, sameValueKey, stringTerm } from '#rdf';
import { differentTermsCall, digest } from '../compile/calls.js';
import { bodyOf, Conjunction } from '../compile/conjunction.js';
import { demandRelation, isVariable, relationTerm, type Operand } from '../program.js';
import { partsOf, showTerm, UNIT } from '../tuples.js';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { matchEntry, matchLength } from './list-positions.js';
import { equalityCall } from './values.js';

const DIFFERENT_FROM = iriTerm(`${OWL}differentFrom`);

const WANTED = demandRelation('list');
const CELL = relationTerm('listCell');
const MEMBER = relationTerm('listMember');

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
      matchLength(use);
      cite(use);
    },
  },
  listEntry: {
    arity: [3, 3],
    body(use) {
      matchEntry(use);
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
