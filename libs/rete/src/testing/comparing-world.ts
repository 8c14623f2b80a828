/** Rules that compare and compute across patterns, and values that lie close to each other in awkward ways. */
import { typedTerm, XSD } from '#rdf';
import { compileCondition, type Expression } from '#sparql';
import type { Random } from '../../../sparql/src/testing/random.js';
import { arithmetic, isEqual, numberOf, order } from '../builtins/values.js';
import { EG, type Triple } from './dataset.js';
import { fill, type Binding, type Graph } from './oracle.js';

export const eg = (name: string | number) => `<${EG}${name}>`;
const xsd = (lexical: string | number, type: string) => typedTerm(String(lexical), XSD + type);

/** How the oracle sees the clock. */
export const clockTriple = (time: string): Triple => [eg('clock'), eg('now'), time];

const HOUR = 3_600_000;
export const instant = (hours: number) => new Date(Date.UTC(2030, 1, 27) + hours * HOUR).toISOString();

const ODD = ['"a"', '"b"', '"a"@en', eg('node'), xsd('x', 'int'), '"7"^^<urn:unknown>', xsd(true, 'boolean')];

function number(random: Random, base: number, isMixed: boolean) {
  const whole = base + random.below(24) - 4;
  if (!isMixed) return xsd(whole, 'integer');
  if (random.below(30) === 0) return xsd(random.pick(['NaN', 'INF', '-INF', '1e30', '-0', '1e-40']), 'float');
  const type = random.pick(['integer', 'integer', 'decimal', 'double', 'float']);
  return xsd(type === 'integer' ? whole : whole + random.pick([0, 0, 0.1, 0.5]), type);
}

function time(random: Random, isMixed: boolean) {
  const text = instant(random.below(60) * random.pick([1, 1, 2, 24]) - random.pick([0, 0, 24 * 30]));
  const zone = isMixed ? random.pick(['Z', 'Z', '', '+14:00', '-05:00']) : 'Z';
  if (isMixed && random.below(3) === 0) return xsd(text.slice(0, 10) + zone, 'date');
  if (isMixed && random.below(20) === 0) return xsd(text.slice(11, 19) + zone, 'time');
  return xsd(text.slice(0, 19) + zone, 'dateTime');
}

function duration(random: Random, isMixed: boolean) {
  const fixed = [`PT${random.below(40)}H`, `P${random.below(3)}D`, `P${27 + random.below(6)}D`, '-PT5H'];
  return xsd(random.pick(isMixed ? [...fixed, 'P1M', 'P1M', 'P1MT3H', '-P1M'] : fixed), 'duration');
}

type Tree = string | readonly [operator: string, ...args: Tree[]];

export interface ComparingRule {
  readonly text: string;
  derive(graph: Graph): Triple[];
}

const JENA: Record<string, string> = {
  ...{ '<': 'lessThan', '<=': 'le', '>': 'greaterThan', '>=': 'ge', '=': 'equal', '!=': 'notEqual' },
  ...{ '+': 'sum', '-': 'difference', '*': 'product', '/': 'quotient', abs: 'math:absoluteValue' },
  sameterm: 'log:equalTo',
};

function inJena(tree: Tree, clauses: string[], isTest: boolean): string {
  if (typeof tree === 'string') return tree;
  const args = tree.slice(1).map((arg) => inJena(arg, clauses, false));
  const result = `?r${clauses.length}`;
  clauses.push(`${JENA[tree[0]]}(${[...args, ...(isTest ? [] : [result])].join(', ')})`);
  return result;
}

function asJena(tree: Tree, binding: Binding): string | boolean | undefined {
  if (typeof tree === 'string') return binding[tree] ?? tree;
  const [left, right] = tree.slice(1).map((arg) => asJena(arg, binding)) as string[];
  if (left === undefined || (tree.length > 2 && right === undefined)) return undefined;
  const [operator] = tree;
  if (operator === 'abs') return numberOf(left) && left.replace('"-', '"');
  if (operator === 'sameterm') return left === right;
  if (operator === '=' || operator === '!=') return isEqual(left, right) === (operator === '=');
  const [first, second] = [numberOf(left), numberOf(right)];
  if (operator === '/' && first?.kind === 'integer' && second?.kind === 'integer')
    return xsd(String(first.value / second.value), 'integer');
  if ('+-*/'.includes(operator)) return arithmetic(operator as '+', left, right);
  const sign = order(left, right);
  return { '<': sign < 0, '<=': sign <= 0, '>': sign > 0, '>=': sign >= 0 }[operator];
}

function inSparql(tree: Tree, now: string): string {
  if (typeof tree === 'string') return tree === '?now' ? now : tree;
  const args = tree.slice(1).map((arg) => inSparql(arg, now));
  return /^\W/.test(tree[0]) && args.length > 1
    ? `(${args.join(` ${tree[0]} `)})`
    : `${tree[0]}(${args.join(', ')})`;
}

const asExpression = (tree: Tree): Expression =>
  typeof tree === 'string'
    ? { type: 'term', term: tree }
    : { type: 'call', name: tree[0], args: tree.slice(1).map(asExpression) };

const leaves = (tree: Tree): string[] => (typeof tree === 'string' ? [tree] : tree.slice(1).flatMap(leaves));

/** The patterns that bind each variable. `?x` and `?y` have points (`at`, `to`) and spans (`by`). */
const SOURCES: Record<string, Triple[]> = {
  '?a': [['?x', eg('at'), '?a']],
  '?b': [['?x', eg('to'), '?b']],
  '?s': [['?x', eg('by'), '?s']],
  '?c': [['?y', eg('at'), '?c']],
  '?d': [['?y', eg('to'), '?d']],
  '?t': [[eg('setting'), eg('limit'), '?t']],
  '?g': [[eg('setting'), eg('margin'), '?g']],
  '?u': [
    ['?x', eg('in'), '?group'],
    ['?group', eg('limit'), '?u'],
  ],
  '?w': [[eg('setting'), eg('derived'), '?w']],
  '?now': [clockTriple('?now')],
};

export class ComparingWorld {
  readonly isOfTime: boolean;
  private readonly isMixed: boolean;
  private readonly base: number;
  private tunedOperator: string | undefined;

  constructor(private readonly random: Random) {
    this.isOfTime = random.below(2) === 0;
    this.isMixed = random.below(3) > 0;
    this.base = random.pick([0, 0, 2 ** 24 - 8, 1e15]);
  }

  objectFor(predicate: string): string {
    const { random } = this;
    if (predicate === eg('in')) return eg(`group${random.below(8) === 0 ? 1 : 0}`);
    if (predicate === eg('kind')) return eg(`kind${random.below(30)}`);
    if (this.isMixed && random.below(25) === 0) return random.pick(ODD);
    return predicate === eg('by') || predicate === eg('margin') ? this.span() : this.point();
  }

  /** A setting that follows from another. */
  get derivation(): ComparingRule {
    const step = this.isOfTime ? xsd('PT1H', 'duration') : xsd(1, 'integer');
    const source = this.isOfTime ? 'now(?t)' : '(:setting :limit ?t)';
    return {
      text: `[${source} sum(?t, ${step}, ?w) -> (:setting :derived ?w)]`,
      derive: (graph) =>
        graph.match(this.isOfTime ? [clockTriple('?t')] : SOURCES['?t']).flatMap((binding): Triple[] => {
          const result = arithmetic('+', binding['?t'], step);
          return result ? [[eg('setting'), eg('derived'), result]] : [];
        }),
    };
  }

  rule(name: string): ComparingRule {
    const { random } = this;
    const isSparql = random.below(2) === 0;
    const other = random.pick([
      '?c',
      '?t',
      '?u',
      '?w',
      ...(this.isOfTime ? ['?now', '?now', '?now'] : ['?t']),
    ]);
    const tests = random.several(1, 2, () => this.test(other, isSparql));
    const variables = [...new Set(['?a', other, ...tests.flatMap(leaves)])].filter((leaf) => leaf in SOURCES);
    const patterns = variables.flatMap((variable) => SOURCES[variable]);
    if (other === '?c' && random.below(3) === 0)
      patterns.push(['?x', eg('in'), '?k'], ['?y', eg('in'), '?k']);
    const head: Triple = [
      '?x',
      eg(name),
      random.pick([other === '?c' ? '?y' : eg('yes'), eg('yes'), eg('yes'), other]),
    ];
    const written = patterns.filter(([subject]) => subject !== eg('clock'));
    const conditions = tests.map((test) => compileCondition(asExpression(test), variables));
    const matches = (graph: Graph) =>
      graph
        .match(patterns)
        .filter((binding) =>
          isSparql
            ? conditions.every((passes) => passes(variables.map((variable) => binding[variable])))
            : tests.every((test) => asJena(test, binding)),
        );
    if (isSparql) return this.query(name, written, tests, head, matches);
    const clauses = [
      ...written.map((pattern) => `(${pattern.join(' ')})`),
      ...(other === '?now' ? ['now(?now)'] : []),
    ];
    for (const test of tests) inJena(test, clauses, true);
    return {
      text: `[${clauses.join(' ')} -> (${head.join(' ')})]`,
      derive: (graph) => matches(graph).map((binding) => fill(head, binding)),
    };
  }

  /** The same rule each time, but for one constant. */
  tunable(): ComparingRule {
    const operator = (this.tunedOperator ??= this.random.pick(['<', '>=', '!=']));
    const test: Tree = [operator, '?a', this.point()];
    const patterns = [...SOURCES['?a'], ...SOURCES['?b']];
    const clauses = patterns.map((pattern) => `(${pattern.join(' ')})`);
    inJena(test, clauses, true);
    const head: Triple = ['?x', eg('tuned'), '?b'];
    return {
      text: `[${clauses.join(' ')} -> (${head.join(' ')})]`,
      derive: (graph) =>
        graph.match(patterns).flatMap((binding) => (asJena(test, binding) ? [fill(head, binding)] : [])),
    };
  }

  /** Rules that are alike but for their constants. */
  family(size: number): ComparingRule[] {
    const { random } = this;
    const variable = random.pick(['?a', '?s', '?u']);
    const constant = () => (variable === '?s' ? this.span() : this.point());
    const [isComputed, step] = [random.below(4) === 0, this.span()];
    const operators = random.pick([['='], ['>=', '<'], ['>'], ['<=', '!='], []]);
    return Array.from({ length: size }, (_, index) => {
      const tests = operators.map((operator): Tree => [
        operator,
        isComputed ? ['+', variable, step] : variable,
        constant(),
      ]);
      const patterns: Triple[] = [...SOURCES[variable], ['?x', eg('to'), '?b']];
      if (tests.length === 0) patterns.push(['?x', eg('kind'), this.objectFor(eg('kind'))]);
      const clauses = patterns.map((pattern) => `(${pattern.join(' ')})`);
      for (const test of tests) inJena(test, clauses, true);
      const head: Triple = ['?x', eg('case'), eg(index)];
      return {
        text: `[${clauses.join(' ')} -> (${head.join(' ')})]`,
        derive: (graph) =>
          graph
            .match(patterns)
            .flatMap((binding) =>
              tests.every((test) => asJena(test, binding)) ? [fill(head, binding)] : [],
            ),
      };
    });
  }

  private query(
    name: string,
    patterns: Triple[],
    tests: Tree[],
    head: Triple,
    matches: (graph: Graph) => Binding[],
  ): ComparingRule {
    const { random } = this;
    const now = head[2] === '?now' ? '?now' : random.pick(['?now', 'NOW()']);
    const bind = now === '?now' ? 'BIND(NOW() AS ?now)' : '';
    const where = `${patterns.map((pattern) => pattern.join(' ')).join(' . ')} ${tests.map((test) => `FILTER(${inSparql(test, now)})`).join(' ')}`;
    const rule = (query: string, conclusion: Triple) =>
      `[(\\\\\\sparql ${query} \\\\\\sparql) -> (${conclusion.join(' ')})]`;
    const form = random.pick(['plain', 'plain', 'NOT EXISTS', 'EXISTS', 'COUNT']);
    if (form === 'plain') {
      return {
        text: rule(`SELECT * { ${bind} ${where} }`, head),
        derive: (graph) => matches(graph).map((binding) => fill(head, binding)),
      };
    }
    if (form === 'COUNT') {
      return {
        text: rule(`SELECT (COUNT(*) AS ?n) { ${bind} ${where} }`, [eg('all'), eg(name), '?n']),
        derive: (graph) => [[eg('all'), eg(name), xsd(matches(graph).length, 'integer')]],
      };
    }
    const conclusion: Triple = ['?x', eg(name), eg('yes')];
    return {
      text: rule(`SELECT ?x { ?x :in ?any ${bind} FILTER ${form} { ${where} } }`, conclusion),
      derive(graph) {
        const found = new Set(matches(graph).map((binding) => binding['?x']));
        return graph
          .match([['?x', eg('in'), '?any']])
          .filter((binding) => found.has(binding['?x']) === (form === 'EXISTS'))
          .map((binding) => fill(conclusion, binding));
      },
    };
  }

  private test(other: string, isSparql: boolean): Tree {
    const { random } = this;
    const own = random.pick(['?a', '?a', '?b']);
    const theirs = other === '?c' ? random.pick(['?c', '?d']) : other;
    const span = () => random.pick(['?s', '?g', this.span(), this.span()]);
    const factor = random.pick([
      xsd(2, 'integer'),
      xsd(-3, 'integer'),
      xsd(0.5, 'decimal'),
      xsd(0.1, 'float'),
    ]);
    const gap: Tree = random.pick([
      ['-', own, theirs],
      ['-', theirs, own],
    ]);
    const unit = this.isOfTime ? xsd('PT6H', 'duration') : xsd(3, 'integer');
    const small = xsd(random.below(5), 'integer');
    const sides: Tree[][] = [
      [own, theirs],
      [own, theirs],
      [own, theirs],
      [gap, span()],
      [gap, span()],
      [[random.pick(['+', '-']), own, span()], theirs],
      [[random.pick(['+', '-']), theirs, span()], own],
      [['+', ['+', theirs, span()], span()], own],
      [['*', gap, factor], span()],
      [['/', gap, unit], small],
      [['abs', this.isOfTime ? ['/', gap, unit] : gap], small],
      [own, this.point()],
    ];
    if (isSparql)
      sides.push(
        [['floor', ['/', gap, unit]], small],
        [
          [this.isOfTime ? 'day' : 'floor', theirs],
          [this.isOfTime ? 'day' : 'floor', own],
        ],
      );
    const [left, right] = random.pick(sides);
    const operator = random.pick([
      '<',
      '<=',
      '>',
      '>=',
      '<',
      '>',
      '=',
      '=',
      '!=',
      ...(left[0] === 'abs' ? [] : ['sameterm']),
    ]);
    const test: Tree = random.below(2) === 0 ? [operator, left, right] : [operator, right, left];
    if (!isSparql || random.below(4) > 0) return test;
    return random.below(2) === 0 ? ['!', test] : ['||', test, this.test(other, true)];
  }

  private point(): string {
    return this.isOfTime ? time(this.random, this.isMixed) : number(this.random, this.base, this.isMixed);
  }

  private span(): string {
    return this.isOfTime ? duration(this.random, this.isMixed) : number(this.random, -6, this.isMixed);
  }
}
