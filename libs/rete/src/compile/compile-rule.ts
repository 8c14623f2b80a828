/**
 * Compiles a rule as written. As in Jena, all patterns are matched first, and the builtins then run from left
 * to right, wherever they stand. That order decides what is an input, an output or a wildcard; the network
 * is free to evaluate in any other.
 */
import { blankTerm, iriTerm } from '#rdf';
import { BuiltinUse, type RuleScope } from '../builtins/builtin.js';
import type { Builtins } from '../builtins/registry.js';
import { RB } from '../language/prefixes.js';
import {
  showRuleTerm,
  syntaxError,
  termsOf,
  unsupportedRule,
  variablesOf,
  type Clause,
  type Rule,
  type TripleClause,
} from '../language/syntax.js';
import type { Call, CompiledRule, Operand, Pattern } from '../program.js';
import { blankNodeCall, copyCall, digest } from './calls.js';
import { Conjunction } from './conjunction.js';
import { builtTriple, matchTriple, predicateOf, type TripleTerms } from './patterns.js';
import { RuleBuilder } from './rule-builder.js';

const VALIDATION = iriTerm(`${RB}validation`);
const MAX_CLAUSES = 256;

export function compileRule(rule: Rule, builtins: Builtins): CompiledRule {
  return new RuleCompiler(rule, builtins).compile();
}

class RuleCompiler implements RuleScope {
  readonly builder: RuleBuilder;
  private readonly headTriples: TripleClause[];
  /** The variables that the rule's SPARQL clauses select. */
  private readonly selected = new Set<Operand>();

  constructor(
    readonly rule: Rule,
    private readonly builtins: Builtins,
  ) {
    this.headTriples = rule.head.filter((clause) => clause.kind === 'triple');
    const identity = (): string => {
      const keys = rule.body.map((clause) => (clause.kind === 'builtin' ? builtins.keyOf(clause.name) : ''));
      return `${normalisedText(rule)}\n${keys.join(' ')}`;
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
    this.finish(body);
    return { name: rule.name, implications: builder.implications, operators: builder.operators };
  }

  blankNodeFor(body: Conjunction, variable: Operand, output: Operand): Call {
    const { rule } = this;
    const negated = this.ownNegationVariables();
    const candidates = negated ? [...negated, ...variablesOf(rule.head.flatMap(termsOf))] : body.bound;
    const inputs = [...new Set(candidates)]
      .filter((name) => body.bound.has(name) && !name.includes(' '))
      .sort();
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

  /** Adds the builtins and the head to a body that has its patterns. */
  private finish(body: Conjunction): void {
    const { rule, builder, builtins } = this;
    const prints: Operand[][] = [];
    const heads: Pattern[] = [];
    for (const clause of rule.body) {
      if (clause.kind === 'builtin') builtins.inBody(new BuiltinUse(clause, body, this, heads, prints));
    }
    this.bindHeadVariables(body);
    for (const clause of rule.head) {
      if (clause.kind === 'triple') heads.push(builtTriple(builder, body, clause.terms));
      if (clause.kind === 'builtin') builtins.inHead(new BuiltinUse(clause, body, this, heads, prints));
    }
    if (heads.length + prints.length > 0) builder.conclude(body, { heads, prints });
  }

  private bindHeadVariables(body: Conjunction): void {
    const { rule } = this;
    const variables = new Set(variablesOf(this.headTriples.flatMap(({ terms }) => terms)));
    const unbound = [...variables].filter((variable) => !body.isBound(variable));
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
    if (clause.kind === 'sparql') return `{${clause.query.trim().replace(/\s+/g, ' ')}}`;
    return showRuleTerm(clause.kind === 'triple' ? { name: '', args: clause.terms } : clause);
  };
  return `${body.map(show).join(' ')} -> ${head.map(show).join(' ')}`;
}
