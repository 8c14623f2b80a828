import { stringTerm, type TermText } from '#rdf';
import { isNamedVariable, Tally, type Aggregate, type AlgebraOf } from '#sparql';
import { Conjunction } from '../compile/conjunction.js';
import { unpacked, type RuleBuilder } from '../compile/rule-builder.js';
import type { Operand, Reducer } from '../program.js';
import { isTuple, partsOf, showTerm, tupleTerm, UNIT } from '../tuples.js';
import type { ExpressionCompiler } from './expressions.js';
import { Branch, limited, UNDEF } from './solutions.js';

const functorAsString = (term: TermText): TermText => (isTuple(term) ? stringTerm(showTerm(term)) : term);

class GroupReducer implements Reducer {
  private readonly tallies: Tally[];

  constructor(aggregates: readonly Aggregate[]) {
    this.tallies = aggregates.map((aggregate) => new Tally(aggregate, functorAsString));
  }

  add(member: TermText, count: number): void {
    const row = partsOf(member);
    if (row.length === 0) return;
    this.tallies.forEach((tally, column) =>
      tally.add(row[column] === UNDEF ? undefined : row[column], count),
    );
  }

  result(): TermText {
    const results = this.tallies.map((tally) => tally.result() ?? UNDEF);
    return results.length === 1 ? results[0] : tupleTerm(results);
  }
}

/**
 * Compiles `GROUP BY` over the branches of its input. A member of a group is a tuple of the aggregates'
 * arguments and the solution's identity. The seed's variables are constants to the query, so they are keys too.
 */
export function matchGroups(
  builder: RuleBuilder,
  { keys: ownKeys, aggregates }: AlgebraOf<'group'>,
  inputs: readonly Branch[],
  seed: Branch,
  expressions: ExpressionCompiler,
  nameOf: (variable: string) => Operand,
): Branch[] {
  const keys = [...new Set([...ownKeys, ...seed.values.keys()])];
  const { input, output } = builder.aggregate(builder.name('group'), {
    newReducer: () => new GroupReducer(aggregates),
    isExtreme: aggregates.every(({ name }) => name === 'min' || name === 'max'),
    describe(group, result) {
      const values = unpacked(group, keys.length).map((term, index) => `${keys[index]} = ${showTerm(term)}`);
      const results = unpacked(result, aggregates.length).map(
        (term, index) => `${aggregates[index].name.toUpperCase()} = ${term}`,
      );
      return `${results.join(', ') || 'a solution'} in the group (${values.join(', ')})`;
    },
  });

  const addMember = (branch: Branch, member: (body: Conjunction) => Operand[]): void => {
    const body = Conjunction.of(branch.body);
    const columns = member(body);
    builder.derive(body, input, [
      builder.pack(
        body,
        keys.map((key) => branch.valueOf(key)),
      ),
      ...columns,
    ]);
  };
  const variables = [...new Set(inputs.flatMap(({ values }) => [...values.keys()]))].filter(isNamedVariable);
  const argumentOf = (
    body: Conjunction,
    branch: Branch,
    { expression, distinct, variable }: Aggregate,
  ): Operand => {
    if (expression) return branch.valueOf(variable);
    return distinct ? builder.pack(body, [UNIT, ...variables.map((name) => branch.valueOf(name))]) : UNIT;
  };
  const evaluated = aggregates.reduce(
    (branches, { variable, expression }) =>
      expression
        ? limited(branches.flatMap((each) => expressions.bind(each, variable, expression)))
        : branches,
    inputs,
  );
  evaluated.forEach((branch, index) => {
    addMember(branch, (body) => {
      const identity = aggregates.length > 0 ? [builder.identify(body, index)] : [];
      return [...aggregates.map((aggregate) => argumentOf(body, branch, aggregate)), ...identity];
    });
  });
  // Without GROUP BY there is one group even when nothing matches.
  if (ownKeys.length === 0) addMember(seed, () => []);

  let group = new Branch();
  for (const key of keys) {
    const isCertain = seed.values.has(key) || inputs.every((branch) => branch.isCertain(key));
    group = isCertain
      ? group.bind(key, seed.values.get(key) ?? nameOf(key))
      : group.bind(key, builder.variable(), true);
  }
  for (const { variable, name } of aggregates)
    group = group.bind(variable, builder.variable(), name !== 'count');
  const [keyColumns, resultColumns] = [keys, aggregates.map(({ variable }) => variable)].map((names) =>
    names.map((name) => group.valueOf(name)),
  );
  return seed.join(
    group.extended((body) =>
      builder.read(body, output, [builder.unpack(body, keyColumns), ...resultColumns]),
    ),
  );
}
