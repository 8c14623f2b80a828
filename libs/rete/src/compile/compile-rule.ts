/**
 * Compiles a rule as written. As in Jena, all patterns are matched first, and the builtins then run from left
 * to right, wherever they stand. That order decides what is an input, an output or a wildcard; the network
 * is free to evaluate in any other.
 */
import { blankTerm, CorollaryError, iriTerm } from '#rdf';
import { BuiltinUse, type RuleScope } from '../builtins/builtin.js';
import type { Builtins } from '../builtins/registry.js';
import { RB } from '../language/prefixes.js';
import {
  showRuleTerm,
  syntaxError,
  termsOf,
  unsupportedRule,
  variablesOf,
  type BuiltinClause,
  type Clause,
  type Rule,
  type SparqlClause,
  type TripleClause,
} from '../language/syntax.js';
import type { Call, CompiledRule, Operand, Pattern } from '../program.js';
import { joinQuery, selectedVariables } from '../sparql/join-query.js';
import { Branch, equate, limited, UNDEF } from '../sparql/solutions.js';
import { blankNodeCall, copyCall, differentTermsCall, digest } from './calls.js';
import { Conjunction } from './conjunction.js';
import { builtTriple, matchTriple, predicateOf, type TripleTerms } from './patterns.js';
import { RuleBuilder } from './rule-builder.js';
import { linearised } from './transitive.js';

const VALIDATION = iriTerm(`${RB}validation`);
const MAX_CLAUSES = 256;

export function compileRule(rule: Rule, builtins: Builtins): CompiledRule {
  try {
    return new RuleCompiler(rule, builtins).compile();
  } catch (cause) {
    if (!(cause instanceof CorollaryError) || cause.line !== undefined) throw cause;
    throw new CorollaryError(cause.kind, cause.code, `In rule "${rule.name}": ${cause.message}`, {
      ...rule.position,
      cause,
    });
  }
}

class RuleCompiler implements RuleScope {
  readonly builder: RuleBuilder;
  private readonly headTriples: TripleClause[];
  /** The variables that the rule's SPARQL clauses select. */
  private readonly selected: ReadonlySet<Operand>;
  private readonly queries: SparqlClause[];

  constructor(
    readonly rule: Rule,
    private readonly builtins: Builtins,
  ) {
    this.headTriples = rule.head.filter((clause) => clause.kind === 'triple');
    this.queries = rule.body.filter((clause) => clause.kind === 'sparql');
    this.selected = new Set(this.queries.flatMap(selectedVariables));
    const identity = (): string => {
      const keys = rule.body.map((clause) => (clause.kind === 'builtin' ? builtins.keyOf(clause.name) : ''));
      return `${normalisedText(rule)}\n${keys.join(' ')}\n${JSON.stringify(this.queries.map(({ query }) => query.algebra))}`;
    };
    this.builder = new RuleBuilder(
      identity,
      this.headTriples.map(({ terms }) => outline(terms)),
    );
  }

  compile(): CompiledRule {
    const { rule, builder } = this;
    if (rule.body.length > MAX_CLAUSES) {
      throw unsupportedRule(
        `Rule "${rule.name}" has more than ${MAX_CLAUSES} clauses. Split it.`,
        rule.position,
      );
    }
    const misplaced = rule.head.find((clause) => clause.kind === 'sparql');
    if (misplaced) {
      throw syntaxError(
        'SPARQL can only be in the body of a rule. Write the head as triples.',
        misplaced.position,
      );
    }
    const body = new Conjunction();
    for (const clause of rule.body) if (clause.kind === 'triple') this.matchClause(body, clause);
    if (this.queries.length === 0) this.finish(body, new Set());
    else this.joinQueries(body);
    return {
      name: rule.name,
      implications: builder.implications.flatMap(linearised),
      operators: builder.operators,
    };
  }

  blankNodeFor(body: Conjunction, variable: Operand, output: Operand): Call {
    const { rule } = this;
    const negated = this.ownNegationVariables();
    const candidates = negated ? [...negated, ...variablesOf(rule.head.flatMap(termsOf))] : body.bound;
    const inputs = [...new Set(candidates)].filter((name) => body.bound.has(name) && isNamed(name)).sort();
    return blankNodeCall(`${digest(normalisedText(rule))} ${variable} ${inputs.join('')}`, inputs, output);
  }

  isOptional(variable: Operand): boolean {
    return this.selected.has(variable);
  }

  private matchClause(body: Conjunction, { terms }: TripleClause): void {
    const [subject, predicate, object] = terms;
    // Validation is always on, so its guard needs no fact.
    if (predicate === VALIDATION && typeof subject === 'string' && showRuleTerm(object) === 'on()') {
      body.call(copyCall(blankTerm('validation'), subject));
    } else matchTriple(this.builder, body, terms);
  }

  private joinQueries(patterns: Conjunction): void {
    const { rule, builder } = this;
    const named = [...patterns.bound].filter(isNamed);
    let branches = [new Branch(patterns, new Map(named.map((variable) => [variable, variable])))];
    for (const clause of this.queries)
      branches = limited(branches.flatMap((branch) => joinQuery(builder, branch, clause)));
    const builtins = [...rule.body, ...rule.head].filter((clause) => clause.kind === 'builtin');
    const read = variablesOf(builtins.flatMap(termsOf));
    for (const { body, values, optional } of limited(branches.flatMap((branch) => branch.decide(read)))) {
      const whole = Conjunction.of(body);
      for (const [variable, operand] of values) equate(whole, operand, variable);
      this.finish(
        whole,
        new Set([...values].flatMap(([variable, operand]) => (optional.has(operand) ? [variable] : []))),
      );
    }
  }

  /**
   * Adds the builtins and the head to a body that has its patterns. As in CONSTRUCT, a triple is left out where
   * SPARQL leaves one of its variables unbound.
   */
  private finish(body: Conjunction, mayBeUnbound: ReadonlySet<Operand>): void {
    const { rule, builder, builtins } = this;
    const prints: Operand[][] = [];
    const heads: Pattern[] = [];
    const useOf = (clause: BuiltinClause): BuiltinUse => new BuiltinUse(clause, body, this, heads, prints);
    for (const clause of rule.body) {
      if (clause.kind === 'builtin') builtins.compile(useOf(clause), 'body');
    }
    this.bindHeadVariables(body);
    for (const clause of rule.head) {
      if (clause.kind === 'builtin') builtins.compile(useOf(clause), 'head');
      const variables = variablesOf(termsOf(clause));
      if (clause.kind !== 'triple' || !variables.every((variable) => body.isBound(variable))) continue;
      const guards = variables
        .filter((variable) => mayBeUnbound.has(variable))
        .map((variable) => differentTermsCall(variable, UNDEF));
      if (guards.length === 0) {
        heads.push(builtTriple(builder, body, clause.terms));
      } else {
        const guarded = Conjunction.of(body).call(...guards);
        builder.conclude(guarded, { heads: [builtTriple(builder, guarded, clause.terms)] });
      }
    }
    if (heads.length + prints.length > 0) builder.conclude(body, { heads, prints });
  }

  private bindHeadVariables(body: Conjunction): void {
    const { rule } = this;
    const variables = new Set(variablesOf(this.headTriples.flatMap(({ terms }) => terms)));
    const unbound = [...variables].filter(
      (variable) => !body.isBound(variable) && !this.selected.has(variable),
    );
    if (rule.isBackward && unbound.length > 0 && !body.isImpossible) {
      const advice = `Add a pattern for it to the body, such as (${unbound[0]} rdf:type …).`;
      throw unsupportedRule(
        `Nothing in the body of rule "${rule.name}" binds ${unbound[0]}. ${advice}`,
        rule.position,
      );
    }
    body.call(...unbound.map((variable) => this.blankNodeFor(body, variable, variable)));
  }

  /** For a create-if-absent rule: the variables of the negations of its own head. */
  private ownNegationVariables(): Operand[] | undefined {
    const own = this.rule.body.flatMap((clause) => {
      if (clause.kind !== 'builtin' || clause.name !== 'noValue') return [];
      const [subject = '?', predicate = '?', object = '?'] = clause.args;
      return this.builder.negatesHead([outline([subject, predicate, object])]) ? [clause.args] : [];
    });
    return own.length > 0 ? variablesOf(own.flat()) : this.builder.ownNegationKeys;
  }
}

/** Whether the rule's author named the variable, and not the compiler. */
function isNamed(variable: Operand): boolean {
  return !variable.includes(' ');
}

/** A triple with its functors left open. */
function outline(terms: TripleTerms): Pattern {
  const [subject, predicate, object] = [terms[0], predicateOf(terms), terms[2]].map((term) =>
    typeof term === 'string' ? term : '?',
  );
  return [subject, predicate, object];
}

/** The rule without its name, layout and prefixes. It is part of blank node labels, so it must never change. */
function normalisedText({ body, head }: Rule): string {
  const show = (clause: Clause): string => {
    if (clause.kind === 'sparql') return `{${clause.text.trim().replace(/\s+/g, ' ')}}`;
    return showRuleTerm(clause.kind === 'triple' ? { name: '', args: clause.terms } : clause);
  };
  return `${body.map(show).join(' ')} -> ${head.map(show).join(' ')}`;
}
