/**
 * What every rule language is compiled to, and all that the network knows about: triple patterns, pure
 * calls, and operators for what is not monotonic.
 *
 * Whatever else a rule reads (a list, a path, an absence, an aggregate, the clock) is an internal fact:
 * a triple whose predicate is a relation's private name. A variable predicate never matches one.
 */
import type { Dictionary, TermId, TermText } from '#rdf';

/** A variable (`?name`) or a term. */
export type Operand = string;

export type Pattern = readonly [Operand, Operand, Operand];

export interface CallContext {
  readonly dictionary: Dictionary;
  /** Interns a term that a call computed, and charges its size to the budget. */
  make(term: TermText): TermId;
}

/**
 * Reads the inputs at the start of `values`, writes the outputs after them, and says whether it succeeded.
 * It must give the same answer every time, since a deletion finds its instances by calling it again.
 */
export type Evaluate = (values: TermId[], context: CallContext) => boolean;

/** What an index may assume of a call. `<` and `>` may also pass for equal values, and `same` compares terms. */
export type Law =
  | ('<' | '>' | '=' | 'same' | 'differs')
  | ('+' | '-' | '*' | '/' | 'divide whole' | 'divide integers whole' | 'add one' | 'subtract one')
  | ('negate' | 'abs' | 'round' | 'copy' | 'tuple');

/** One output of a call, or for a test whether it passes. */
export interface Application {
  readonly call: Call;
  readonly args: readonly Formula[];
  readonly output: number;
}

export type Formula = Operand | Application;

export interface Call {
  /** Calls with the same key compute the same function. */
  readonly key: string;
  readonly inputs: readonly Operand[];
  /** An output that is already bound must be the same term. */
  readonly outputs: readonly Operand[];
  readonly evaluate: Evaluate;
  readonly law?: Law;
  /** For a call that stands for a whole expression: the same in single steps, given its inputs. */
  readonly unfold?: (inputs: readonly Formula[]) => Formula;
  /** The clause as its author would recognise it, given a way to show each operand. None for plumbing. */
  readonly describe?: (show: (operand: Operand) => string) => string;
}

export interface Body {
  readonly patterns: readonly Pattern[];
  readonly calls: readonly Call[];
}

export interface Implication extends Body {
  readonly heads: readonly Pattern[];
  /** One line to log for each, when an instance is found. */
  readonly prints?: readonly (readonly Operand[])[];
  /** It only feeds an internal relation, so it is no conclusion of its rule. */
  readonly isHelper?: boolean;
  /** More of the body, which only spares instances that others make up for. No explanation shows it. */
  readonly guards?: Body;
  /** What it concludes is a path of closure links already, and needs no link of its own. */
  readonly followsLinks?: boolean;
}

/** Holds `(a output b)` while `(a demand b)` holds and `(a input b)` does not. */
export interface AbsenceSpec {
  readonly kind: 'absence';
  readonly demand: TermText;
  readonly input: TermText;
  readonly output: TermText;
  /** Its rule concludes what it negates, so the rule's own conclusions don't count as input. */
  readonly negatesOwnHead: boolean;
  readonly describe: (subject: TermText, object: TermText) => string;
}

/** Holds `(group output result)` for each group with a `(group input member)`. */
export interface AggregateSpec {
  readonly kind: 'aggregate';
  readonly input: TermText;
  readonly output: TermText;
  /** Must not depend on the members' order. */
  readonly reduce: (members: readonly TermId[], context: CallContext) => TermId;
  readonly describe: (group: TermText, result: TermText) => string;
}

export type OperatorSpec = AbsenceSpec | AggregateSpec;

export interface CompiledRule {
  readonly name: string;
  readonly implications: readonly Implication[];
  readonly operators: readonly OperatorSpec[];
  /** Its conclusions say nothing new about the data, so they are left out of the search for cycles. */
  readonly isTautology?: boolean;
  readonly isOfRegime?: boolean;
}

export type EntailmentRegime = 'rdfs' | 'owl-rl';

export interface RuleSet {
  readonly rules: readonly CompiledRule[];
  /** The regimes that it includes. */
  readonly regimes: readonly EntailmentRegime[];
  readonly usesClock: boolean;
  /** The fallback prefixes that the text relies on. */
  readonly usedPrefixes: Readonly<Record<string, string>>;
}

const RELATION_MARK = '!';
export const RELATION_KIND = RELATION_MARK.charCodeAt(0);

export function relationTerm(name: string): TermText {
  return RELATION_MARK + name;
}

export function isRelation(operand: Operand): boolean {
  return operand.startsWith(RELATION_MARK);
}

export function isVariable(operand: Operand): boolean {
  return operand.startsWith('?');
}

const DEMAND = relationTerm('need ');

/**
 * A relation that only says where another is worth computing. Nothing depends on it logically, so it
 * appears in no proof and closes no cycle.
 */
export function demandRelation(name: string): TermText {
  return DEMAND + name;
}

/** A step from one term to an equal one: see `EqualityLinks`. */
export const EQUALITY_LINK = relationTerm('private:equalityLink');

/** A step of a transitive property, and the properties that have such steps: see `ClosureLinks`. */
export const CLOSURE_LINK = relationTerm('private:closureLink');
export const CLOSED = relationTerm('private:closed');

const GUARDS = [EQUALITY_LINK, CLOSURE_LINK, CLOSED];

/** Whether a relation only says where a rule is worth applying. */
export function isGuard(term: TermText): boolean {
  return term.startsWith(DEMAND) || GUARDS.includes(term);
}

/** Like `rdf:type`, for classes that only rules see: dependencies are told apart by its object. */
export const PRIVATE_TYPE = relationTerm('private:type');
/** `(UNIT CLOCK time)` is the dataset's clock. */
export const CLOCK = relationTerm('now');
/** `(term HIDDEN UNIT)` keeps the deductions that mention the term from readers. */
export const HIDDEN = relationTerm('hide');
/** `(culprit VIOLATION functor)` is a validation report. */
export const VIOLATION = relationTerm('violation');
