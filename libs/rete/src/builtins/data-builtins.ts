/** The builtins that read the dataset or its clock, make blank nodes, or act. */
import { isLiteral, sameValueKey, stringTerm } from '#rdf';
import { Tally } from '#sparql';
import { blankNodeCall } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import { matchTriple } from '../compile/patterns.js';
import { unpacked } from '../compile/rule-builder.js';
import { showRuleTerm, variablesOf, type Clause, type RuleTerm } from '../language/syntax.js';
import { CLOCK, demandRelation, HIDDEN, isVariable, type Operand } from '../program.js';
import { showTerm, UNIT } from '../tuples.js';
import type { Builtin, BuiltinTable, BuiltinUse } from './builtin.js';
import { ZERO } from './values.js';

function mapVariables(term: RuleTerm, map: (variable: Operand) => Operand): RuleTerm {
  if (typeof term === 'string') return isVariable(term) ? map(term) : term;
  return { name: term.name, args: term.args.map((arg) => mapVariables(arg, map)) };
}

function noValue({ builder, body, clause }: BuiltinUse): void {
  const { args } = clause;
  const [subject, predicate, object = builder.variable()] = args.map((arg) =>
    mapVariables(arg, (variable) => (body.isBound(variable) ? variable : builder.variable())),
  );
  builder.negate(body, {
    keys: [...new Set(variablesOf(args))].filter((variable) => body.isBound(variable)),
    blockers(demanded) {
      const blocker = Conjunction.of(demanded);
      matchTriple(builder, blocker, [subject, predicate, object]);
      return [blocker];
    },
    isOutermost: true,
    describe: (show) => `noValue(${args.map((arg) => showRuleTerm(mapVariables(arg, show))).join(', ')})`,
  });
}

function countLiteralValues(use: BuiltinUse): void {
  const { builder, body } = use;
  const [subject, predicate, value] = [use.input(0), use.input(1), builder.variable()];
  const { input, output } = builder.aggregate(builder.name('count'), {
    newReducer() {
      const values = new Tally({ name: 'count', distinct: true, variable: value });
      return {
        add: (member, count) => values.add(isLiteral(member) ? sameValueKey(member) : undefined, count),
        result: () => values.result() ?? ZERO,
      };
    },
    describe: (group, count) =>
      `countLiteralValues(${[...unpacked(group, 2), count].map((term) => showTerm(term)).join(', ')})`,
  });
  const demand = demandRelation(builder.name('count'));
  builder.derive(body, demand, [subject, predicate]);
  const demanded = new Conjunction().match([subject, demand, predicate]);
  const group = builder.pack(demanded, [subject, predicate]);
  // A member that is no literal keeps the group alive when it counts 0.
  builder.derive(demanded, input, [group]);
  builder.derive(Conjunction.of(demanded).match([subject, predicate, value]), input, [group, value]);
  body.match([builder.unpack(body, [subject, predicate]), output, use.output(2)]);
}

function print(use: BuiltinUse): void {
  const shown = (index: number): Operand =>
    use.isBound(index) ? use.input(index) : stringTerm(showRuleTerm(use.clause.args[index]));
  use.prints.push(use.indexes().map(shown));
}

function hide(use: BuiltinUse): void {
  for (const index of use.indexes()) use.heads.push([use.input(index), HIDDEN, UNIT]);
}

/** Refuses `remove` and `drop`, and spells out the update that does their job. */
function refuseRemoval(use: BuiltinUse): never {
  const { body, head } = use.scope.rule;
  const triplesOf = (clauses: readonly (Clause | undefined)[]): string =>
    clauses
      .flatMap((clause) => (clause?.kind === 'triple' ? [clause.terms.map(showRuleTerm).join(' ')] : []))
      .join(' . ');
  const removed = triplesOf(use.clause.args.map((arg) => body.at(Number(/\d+/.exec(showRuleTerm(arg))))));
  const inserted = triplesOf(head);
  const insert = inserted && ` INSERT { ${inserted} }`;
  const filters = body.some((clause) => clause.kind !== 'triple') ? ', with its builtins as FILTERs' : '';
  return use.refuse(
    `${use.clause.name}() would make the result depend on the order in which rules fire. Send this SPARQL Update ` +
      `instead${filters}: DELETE { ${removed} }${insert} WHERE { ${triplesOf(body)} }`,
  );
}

const removal: Builtin = { arity: [0, Infinity], body: refuseRemoval, head: refuseRemoval };
/** Every rule is materialised, so there is nothing to memoise. */
const tabling: Builtin = { arity: [0, Infinity], head: () => undefined };

export const DATA_BUILTINS: BuiltinTable = {
  noValue: { arity: [2, 3], body: noValue },
  countLiteralValues: { arity: [3, 3], body: countLiteralValues },
  now: { arity: [1, 1], body: (use) => void use.body.match([UNIT, CLOCK, use.output(0)]) },
  makeTemp: {
    arity: [1, Infinity],
    body(use) {
      const { scope, body, clause } = use;
      const calls = clause.args.map((arg, index) =>
        scope.blankNodeFor(body, showRuleTerm(arg), use.termOutput(index)),
      );
      for (const call of calls) use.add(call);
    },
  },
  makeSkolem: {
    arity: [1, Infinity],
    body(use) {
      const inputs = use.indexes(1).map((index) => use.input(index));
      use.add(blankNodeCall('skolem', inputs, use.termOutput(0)));
    },
  },
  makeInstance: {
    arity: [3, 4],
    body(use) {
      const inputs = use.indexes(0, -1).map((index) => use.input(index));
      use.add(blankNodeCall('instance', inputs, use.termOutput(inputs.length)));
    },
  },
  print: { arity: [0, Infinity], body: print, head: print },
  hide: { arity: [0, Infinity], body: hide, head: hide },
  table: tabling,
  tableAll: tabling,
  remove: removal,
  drop: removal,
};
