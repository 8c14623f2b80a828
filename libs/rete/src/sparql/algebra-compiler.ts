/**
 * Compiles SPARQL's algebra into bodies, so that a query is maintained like any rule.
 *
 * Each operation is compiled by itself, bottom-up, as the algebra defines it. `UNION` multiplies bodies.
 * `OPTIONAL`, `VALUES`, `EXISTS`, repetitions in paths and groups become internal relations, which are the
 * network's beta memories. A match of a body is one solution, duplicates included, wherever they are counted.
 */
import { stringTerm } from '#rdf';
import {
  expressionVariables,
  mentionedVariables,
  possibleVariables,
  type Algebra,
  type AlgebraOf,
} from '#sparql';
import { withoutClock } from '../compile/clock-keys.js';
import { Conjunction } from '../compile/conjunction.js';
import { privateRelationOr } from '../compile/patterns.js';
import type { RuleBuilder } from '../compile/rule-builder.js';
import { demandRelation, isVariable, relationTerm, type Operand, type Pattern } from '../program.js';
import { ExpressionCompiler } from './expressions.js';
import { matchGroups } from './groups.js';
import { matchPath } from './paths.js';
import { Branch, limited, refuse, UNDEF } from './solutions.js';

export interface Scope {
  /** The network's variable for each of the query's that is visible outside. The others get new ones. */
  readonly names: Map<string, Operand>;
  /** Binds the variables that the surroundings substitute, as in `EXISTS`. Every solution extends it. */
  readonly seed: Branch;
  /** Whether an aggregate above counts the solutions. */
  readonly countsDuplicates: boolean;
  /** Whether the rule's heads follow from these solutions with no negation or aggregate between. */
  readonly isOutermost: boolean;
}

const UNMAINTAINABLE = {
  graph: 'GRAPH is not supported, because rules read the union of the graphs. Leave it out',
  service:
    "SERVICE can't be maintained, because a remote endpoint does not report its changes. Load its data instead",
  slice: "LIMIT and OFFSET can't be maintained, because they depend on an order. Use MIN, MAX or NOT EXISTS",
  list: 'The list: properties are not supported. Use listContains(), listEntry() or listLength() beside the query',
};

export class AlgebraCompiler {
  private readonly expressions: ExpressionCompiler;

  constructor(
    private readonly builder: RuleBuilder,
    private readonly scope: Scope,
  ) {
    this.expressions = new ExpressionCompiler(builder, (branch, pattern, exists) =>
      this.testExistence(branch, pattern, exists),
    );
  }

  compile(algebra: Algebra): Branch[] {
    return limited(this.translate(algebra));
  }

  private translate(algebra: Algebra): Branch[] {
    const { seed } = this.scope;
    switch (algebra.type) {
      case 'bgp':
        return [algebra.triples.reduce((branch, triple) => this.matchTriple(branch, triple), seed)];
      case 'path':
        return this.joinPath(seed, algebra);
      case 'values':
        return seed.join(this.values(algebra));
      case 'join':
        return this.join(algebra.inputs);
      case 'union':
        return algebra.inputs.flatMap((input) => this.compile(input));
      case 'filter':
        return this.compile(algebra.input).flatMap((branch) =>
          this.expressions.filter(branch, algebra.condition),
        );
      case 'extend':
        return this.compile(algebra.input).flatMap((branch) =>
          this.expressions.bind(branch, algebra.variable, algebra.expression),
        );
      case 'leftJoin':
        return this.leftJoin(algebra);
      case 'minus':
        return this.minus(algebra);
      case 'project':
        return this.project(algebra);
      case 'distinct':
        return this.scope.countsDuplicates ? this.distinct(algebra) : this.compile(algebra.input);
      case 'order':
        return this.compile(algebra.input);
      case 'group': {
        const inner = this.within({ countsDuplicates: true, isOutermost: false });
        return matchGroups(
          this.builder,
          algebra,
          inner.compile(algebra.input),
          seed,
          inner.expressions,
          (variable) => this.nameOf(variable),
        );
      }
      default:
        return refuse(UNMAINTAINABLE[algebra.type]);
    }
  }

  private within(changes: Partial<Scope>): AlgebraCompiler {
    return new AlgebraCompiler(this.builder, { ...this.scope, ...changes });
  }

  private nameOf(variable: string): Operand {
    const { names } = this.scope;
    const name = names.get(variable) ?? this.builder.variable();
    names.set(variable, name);
    return name;
  }

  /** The operand for each term, and the branch with the new variables among them in scope. */
  private operands(branch: Branch, terms: readonly string[]): [Branch, Operand[]] {
    for (const term of terms)
      if (isVariable(term) && !branch.values.has(term)) branch = branch.bind(term, this.nameOf(term));
    return [branch, terms.map((term) => branch.values.get(term) ?? term)];
  }

  private matchTriple(before: Branch, triple: Pattern): Branch {
    const [branch, [subject, predicate, object]] = this.operands(before, triple);
    return branch.and({ patterns: [[subject, privateRelationOr(predicate), object]] });
  }

  private joinPath(before: Branch, { subject, path, object }: AlgebraOf<'path'>): Branch[] {
    return before.decide([subject, object]).flatMap((decided) => {
      const [{ body, values, optional }, [from, to]] = this.operands(decided, [subject, object]);
      return matchPath(this.builder, body, from, path, to).map((each) => new Branch(each, values, optional));
    });
  }

  /** Paths go last, so that they are followed only from the nodes that the rest binds. */
  private join(inputs: readonly Algebra[]): Branch[] {
    let branches = [this.scope.seed];
    for (const input of inputs) {
      if (input.type === 'path') continue;
      const rights = this.compile(input);
      branches = limited(branches.flatMap((left) => rights.flatMap((right) => left.join(right))));
    }
    for (const input of inputs) {
      if (input.type === 'path') branches = limited(branches.flatMap((left) => this.joinPath(left, input)));
    }
    return branches;
  }

  /** Reads a relation whose columns are these variables, and then one that tells duplicates apart. */
  private read(
    relation: string,
    variables: readonly string[],
    isCertain: (variable: string) => boolean,
  ): Branch {
    let branch = new Branch();
    for (const variable of variables) {
      branch = isCertain(variable)
        ? branch.bind(variable, this.nameOf(variable))
        : branch.bind(variable, this.builder.variable(), true);
    }
    const columns = [...variables.map((variable) => branch.valueOf(variable)), this.builder.variable()];
    return branch.extended((body) => this.builder.read(body, relation, columns));
  }

  private values({ variables, rows }: AlgebraOf<'values'>): Branch {
    const relation = relationTerm(this.builder.name('VALUES'));
    rows.forEach((row, index) => {
      const terms = variables.map((_, column) => row[column] ?? UNDEF);
      this.builder.derive(new Conjunction(), relation, [...terms, stringTerm(String(index))]);
    });
    return this.read(relation, variables, (variable) =>
      rows.every((row) => row[variables.indexOf(variable)] !== undefined),
    );
  }

  private distinct({ input }: AlgebraOf<'distinct'>): Branch[] {
    const { seed } = this.scope;
    const relation = relationTerm(this.builder.name('DISTINCT'));
    const branches = this.within({ countsDuplicates: false }).compile(input);
    const variables = [...new Set([...possibleVariables(input), ...seed.values.keys()])];
    for (const branch of branches) {
      this.builder.derive(branch.body, relation, [
        ...variables.map((variable) => branch.valueOf(variable)),
        UNDEF,
      ]);
    }
    return seed.join(
      this.read(relation, variables, (variable) => branches.every((branch) => branch.isCertain(variable))),
    );
  }

  private project({ input, variables }: AlgebraOf<'project'>): Branch[] {
    const { seed } = this.scope;
    const isVisible = (variable: string): boolean => variables.includes(variable);
    const names = new Map(variables.map((variable) => [variable, this.nameOf(variable)]));
    const branches = this.within({ names, seed: seed.keep(isVisible) }).compile(input);
    return branches.flatMap((branch) => seed.join(branch.keep(isVisible)));
  }

  private leftJoin({ input, right, condition }: AlgebraOf<'leftJoin'>): Branch[] {
    const { builder, scope } = this;
    const rights = this.compile(right);
    const read = new Set([
      ...possibleVariables(right),
      ...(condition ? expressionVariables(condition) : []),
      ...scope.seed.values.keys(),
    ]);
    const matches = (left: Branch): Branch[] =>
      rights
        .flatMap((each) => left.join(each))
        .flatMap((each) => (condition ? this.expressions.filter(each, condition) : [each]));

    return this.compile(input)
      .flatMap((each) => each.decide(read))
      .map((left) => {
        const demanded = this.demand(left, read, 'OPTIONAL');
        const relation = relationTerm(builder.name('OPTIONAL'));
        const added = [...possibleVariables(right)].filter((variable) => !left.values.has(variable));
        const unmatched = this.negate(demanded, read, 'no match of OPTIONAL', matches);
        [unmatched, ...matches(demanded)].forEach((match, index) => {
          const body = Conjunction.of(match.body);
          const identity = scope.countsDuplicates ? [builder.identify(body, index)] : [];
          builder.derive(body, relation, [
            builder.pack(body, timelessKeys(demanded)),
            ...added.map((variable) => match.valueOf(variable)),
            ...identity,
          ]);
        });
        const joined = added.reduce(
          (branch, variable) => branch.bind(variable, builder.variable(), true),
          left,
        );
        const columns = [
          ...added.map((variable) => joined.valueOf(variable)),
          ...(scope.countsDuplicates ? [builder.variable()] : []),
        ];
        return joined.extended((body) =>
          builder.read(body, relation, [builder.unpack(body, timelessKeys(demanded)), ...columns]),
        );
      });
  }

  private minus({ input, right }: AlgebraOf<'minus'>): Branch[] {
    const { seed } = this.scope;
    const rights = this.within({ countsDuplicates: false, isOutermost: false }).compile(right);
    const variables = [...possibleVariables(right)].filter((variable) => !seed.values.has(variable));
    return this.compile(input)
      .flatMap((each) => each.decide(variables))
      .map((left) => {
        const shared = variables.filter((variable) => left.values.has(variable));
        const overlapping = rights
          .flatMap((each) => each.decide(shared))
          .filter((each) => shared.some((variable) => each.values.has(variable)));
        if (overlapping.length === 0) return left;
        const read = new Set([...shared, ...seed.values.keys()]);
        return this.negate(left, read, 'no match of MINUS', (demanded) =>
          overlapping.flatMap((each) => demanded.join(each)),
        );
      });
  }

  private testExistence(before: Branch, pattern: Algebra, exists: boolean): Branch[] {
    const { builder } = this;
    const read = mentionedVariables(pattern);
    const matches = (seed: Branch): Branch[] =>
      this.within({ names: new Map(), seed, countsDuplicates: false, isOutermost: false }).compile(pattern);
    return before.decide(read).map((branch) => {
      if (!exists) return this.negate(branch, read, 'NOT EXISTS', matches);
      const demanded = this.demand(branch, read, 'EXISTS');
      const relation = relationTerm(builder.name('EXISTS'));
      for (const { body } of matches(demanded)) builder.derive(body, relation, timelessKeys(demanded));
      return branch.extended((body) => builder.read(body, relation, timelessKeys(demanded)));
    });
  }

  /** A branch with just the combinations of values that `branch` has for the variables in `read`. */
  demand(branch: Branch, read: ReadonlySet<string>, purpose: string): Branch {
    const { keys: variables, values } = branch.keep((variable) => read.has(variable));
    const { keys, reading } = withoutClock(branch.body, variables);
    const relation = demandRelation(this.builder.name(purpose));
    this.builder.derive(branch.body, relation, keys);
    return new Branch(Conjunction.of(this.builder.read(new Conjunction(), relation, keys), reading), values);
  }

  private negate(
    branch: Branch,
    read: ReadonlySet<string>,
    what: string,
    matches: (demanded: Branch) => Branch[],
  ): Branch {
    const { keys, values } = branch.keep((variable) => read.has(variable));
    return branch.extended((body) =>
      this.builder.negate(body, {
        keys,
        blockers: (demanded) => matches(new Branch(demanded, values)).map((match) => match.body),
        isOutermost: this.scope.isOutermost,
        describe: (show) =>
          `${what} (${Array.from(values, ([variable, operand]) => `${variable} = ${show(operand)}`).join(', ')})`,
      }),
    );
  }
}

function timelessKeys({ body, keys }: Branch): Operand[] {
  return withoutClock(body, keys).keys;
}
