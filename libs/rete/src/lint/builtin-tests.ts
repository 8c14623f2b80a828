/**
 * Builtins whose result the rule's text already decides. It goes through a body as the compiler does, and keeps for
 * each variable the kinds of term that it can still be, and the constants that bound it.
 */
import { iriOf, isIri, isLiteral, literalOf, OWL, RDF, RDFS } from '#rdf';
import { regexOf } from '../builtins/text-builtins.js';
import { isEqual, numberOf, order, textOf, ZERO } from '../builtins/values.js';
import {
  showRuleTerm,
  variablesOf,
  type BuiltinClause,
  type Rule,
  type RuleTerm,
} from '../language/syntax.js';
import { isVariable } from '../program.js';
import { selectedVariables } from '../sparql/join-query.js';
import { didYouMean, type Finding, type RuleFileFacts } from './finding.js';
import { COMBINATIONS, describeSort, SIGNATURES, Sort, sortOfConstant } from './sorts.js';

const names = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const FAILS_IF_UNBOUND = names(
  'bound isLiteral isBNode isFunctor isDType outsideDatatype differentValues equal math:equalTo log:notEqualTo',
);
const PASSES_IF_UNBOUND = names('notLiteral notBNode notFunctor notDType notEqual math:notEqualTo');
const DIVISIONS = names('quotient math:quotient math:integerQuotient math:remainder');
const INEQUALITIES = names('notEqual math:notEqualTo log:notEqualTo differentTerms differentValues');
/** The signs of `left - right` with which each passes. */
const SIGNS = new Map<string, readonly number[]>(
  Object.entries({
    'lessThan math:lessThan': [-1],
    'le math:notGreaterThan': [-1, 0],
    'equal math:equalTo log:equalTo': [0],
    'ge math:notLessThan': [0, 1],
    'greaterThan math:greaterThan': [1],
  }).flatMap(([list, signs]) => list.split(' ').map((name) => [name, signs] as const)),
);
/** Regimes and helper rules make statements about literals with these. */
const LITERAL_SUBJECTS = [RDF, RDFS, OWL, 'urn:corollary:'];

/** A variable compares with the constant by one of the signs. */
interface Limit {
  readonly constant: string;
  readonly signs: readonly number[];
  readonly clause: BuiltinClause;
}

const isOpen = (term: RuleTerm): term is string => typeof term === 'string' && isVariable(term);
const isConstant = (term: RuleTerm): boolean => typeof term === 'string' && !isVariable(term);

function isExactZero(term: string): boolean {
  const kind = isLiteral(term) ? numberOf(term)?.kind : undefined;
  return (kind === 'integer' || kind === 'decimal') && order(term, ZERO) === 0;
}

function show(term: RuleTerm): string {
  const isPlain = typeof term === 'string' && isLiteral(term) && !Number.isNaN(order(term, ZERO));
  return (isPlain ? literalOf(term).lexical : showRuleTerm(term)).slice(0, 100);
}

function showCall({ name, args }: BuiltinClause): string {
  return `${name}(${args.slice(0, 4).map(show).join(', ')}${args.length > 4 ? ', …' : ''})`;
}

export function lintBuiltins(rule: Rule, file: RuleFileFacts): Finding[] {
  const body = new Body(rule, file);
  return rule.body.flatMap((clause) => (clause.kind === 'builtin' ? (body.take(clause) ?? []) : []));
}

class Body {
  /** Of the variables that are bound so far. */
  private readonly sorts = new Map<string, number>();
  private readonly limits = new Map<string, Limit[]>();
  /** SPARQL may leave these unbound. */
  private readonly selected: ReadonlySet<string>;

  constructor(
    private readonly rule: Rule,
    private readonly file: RuleFileFacts,
  ) {
    this.selected = new Set(
      rule.body.flatMap((clause) => (clause.kind === 'sparql' ? [...selectedVariables(clause)] : [])),
    );
    this.bind([...this.selected]);
    for (const clause of rule.body) {
      if (clause.kind !== 'triple') continue;
      const [subject, predicate] = clause.terms;
      this.bind(clause.terms);
      if (isOpen(subject) && this.isAboutNodes(predicate)) this.sorts.set(subject, Sort.node);
    }
  }

  take(clause: BuiltinClause): Finding | undefined {
    const { name, args, position } = clause;
    if (this.file.custom.has(name)) {
      this.bind(args);
      return undefined;
    }
    const never = (reason: string | undefined, variable?: string): Finding | undefined =>
      reason === undefined
        ? undefined
        : {
            code: 'never-passes',
            problem: `${showCall(clause)} can never pass, so the rule never fires: ${reason}`,
            position,
            variable,
          };
    if (name === 'print') return undefined;
    if (name === 'noValue') return never(this.contradictedAbsence(args));
    if (name === 'unbound') {
      const bound = variablesOf(args).find(
        (variable) => this.sorts.has(variable) && !this.selected.has(variable),
      );
      return never(bound && `${bound} is always bound. To test that a triple is absent, use noValue().`);
    }
    const variable = variablesOf(args).find((each) => !this.sorts.has(each));
    if (variable !== undefined && (FAILS_IF_UNBOUND.has(name) || PASSES_IF_UNBOUND.has(name))) {
      const reason = `no pattern and no earlier builtin binds ${variable}.${didYouMean(variable, this.sorts.keys())}`;
      if (FAILS_IF_UNBOUND.has(name)) return never(reason, variable);
      return {
        code: 'always-passes',
        problem: `${showCall(clause)} always passes: ${reason}`,
        position,
        variable,
      };
    }
    this.bind(args);
    return (
      never(this.wrongSort(clause) ?? this.wrongCombination(clause) ?? this.wrongValue(clause)) ??
      missingGroup(clause)
    );
  }

  private bind(terms: readonly RuleTerm[]): void {
    for (const variable of variablesOf(terms))
      if (!this.sorts.has(variable)) this.sorts.set(variable, Sort.any);
  }

  private isAboutNodes(predicate: RuleTerm): boolean {
    if (typeof predicate !== 'string' || !isIri(predicate) || this.file.concluded.has(predicate))
      return false;
    return !LITERAL_SUBJECTS.some((namespace) => iriOf(predicate).startsWith(namespace));
  }

  private sortOf(term: RuleTerm): number {
    return isOpen(term) ? (this.sorts.get(term) ?? Sort.any) : sortOfConstant(term);
  }

  private wrongSort({ name, args }: BuiltinClause): string | undefined {
    for (const [index, term] of args.entries()) {
      const [needed, found] = [SIGNATURES.get(name)?.(index, args.length) ?? Sort.any, this.sortOf(term)];
      if ((needed & found) === 0) {
        const hint =
          isConstant(term) && isLiteral(showRuleTerm(term))
            ? ` Write a number without quotes, and a date as "2030-01-01"^^xsd:date.`
            : ' Check the order of the arguments, and what binds them.';
        return `it needs ${describeSort(needed)}, and ${show(term)} is ${describeSort(found)}.${hint}`;
      }
      if (isOpen(term)) this.sorts.set(term, needed & found);
    }
    if (!SIGNS.has(name)) return undefined;
    const [left, right] = args.map((term) => this.sortOf(term));
    if ((left & right) === 0)
      return `${show(args[0])} is ${describeSort(left)}, and ${show(args[1])} is ${describeSort(right)}. Compare like with like.`;
    for (const term of args) if (isOpen(term)) this.sorts.set(term, left & right);
    return undefined;
  }

  private wrongCombination({ name, args }: BuiltinClause): string | undefined {
    const sorts = args.map((term) => this.sortOf(term));
    const possible = COMBINATIONS.get(name)?.filter((kinds) => kinds.every((kind, at) => kind & sorts[at]));
    if (possible === undefined || args.length !== 3) return undefined;
    if (possible.length === 0) {
      const found = args.map((term, at) => `${show(term)} is ${describeSort(sorts[at])}`);
      return `${found.slice(0, 2).join(', and ')}. A date or time moves by a duration, such as "P30D"^^xsd:duration.`;
    }
    for (const [at, term] of args.entries()) {
      if (isOpen(term))
        this.sorts.set(
          term,
          possible.reduce((sort, kinds) => sort | kinds[at], 0),
        );
    }
    return undefined;
  }

  private wrongValue(clause: BuiltinClause): string | undefined {
    const { name, args } = clause;
    const [left, right] = args;
    if (typeof left !== 'string' || typeof right !== 'string') return undefined;
    if (DIVISIONS.has(name) && isExactZero(right))
      return 'it divides by zero, which only a float or a double survives.';
    const signs = SIGNS.get(name);
    if (left === right && (INEQUALITIES.has(name) || signs?.includes(0) === false))
      return 'it compares a term with itself. Change one of the two.';
    if (isConstant(left) && isConstant(right)) {
      const sign = isEqual(left, right) ? 0 : Math.sign(order(left, right));
      const fails = signs ? !signs.includes(sign) : /notEqual$|^math:notEqualTo$/.test(name) && sign === 0;
      return fails
        ? 'both are constants, and they fail the test. Put a variable in place of one.'
        : undefined;
    }
    if (signs && isConstant(right)) return this.limit(left, { constant: right, signs, clause });
    if (signs && isConstant(left))
      return this.limit(right, { constant: left, signs: signs.map((sign) => 0 - sign), clause });
    return undefined;
  }

  private limit(variable: string, limit: Limit): string | undefined {
    const earlier = this.limits.get(variable) ?? [];
    this.limits.set(variable, [...earlier, limit]);
    const rival = earlier.find((other) => exclude(other, limit));
    return rival && `no value passes both it and ${showCall(rival.clause)}. For "or", write two rules.`;
  }

  private contradictedAbsence(args: readonly RuleTerm[]): string | undefined {
    const covers = (term: RuleTerm, place: number, terms: readonly RuleTerm[]): boolean =>
      showRuleTerm(term) === showRuleTerm(terms[place]) ||
      (isOpen(term) && !this.sorts.has(term) && args.indexOf(term) === args.lastIndexOf(term));
    const isMatched = this.rule.body.some(
      (clause) => clause.kind === 'triple' && args.every((term, place) => covers(term, place, clause.terms)),
    );
    return isMatched
      ? 'a pattern of the body matches just such a triple. Check the terms of both.'
      : undefined;
  }
}

function exclude(first: Limit, second: Limit): boolean {
  const sign = isEqual(first.constant, second.constant)
    ? 0
    : Math.sign(order(first.constant, second.constant));
  if (sign === 0) return !first.signs.some((each) => second.signs.includes(each));
  if (Number.isNaN(sign)) return [first, second].every(({ signs }) => signs.join() === '0');
  const [lower, higher] = sign < 0 ? [first, second] : [second, first];
  return !lower.signs.includes(1) && !higher.signs.includes(-1);
}

function missingGroup(clause: BuiltinClause): Finding | undefined {
  const { name, args, position } = clause;
  const pattern = args.at(1);
  if (name !== 'regex' || typeof pattern !== 'string' || !isLiteral(pattern)) return undefined;
  const extra = args.at(2 + (regexOf(textOf(pattern))?.groupCount() ?? args.length));
  if (extra === undefined || !isOpen(extra)) return undefined;
  const problem = `the pattern of regex() has no group for ${extra}, so that stays unbound. Put the part that it stands for in parentheses.`;
  return { code: 'unbound-variable', problem, position, variable: extra };
}
