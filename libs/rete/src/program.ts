/**
 * What every rule language is compiled to, and all that the network knows about: triple patterns, pure
 * calls, and operators for what is not monotonic.
 *
 * Whatever else a rule reads (a list, a path, an absence, an aggregate, the clock) is an internal fact:
 * a triple whose predicate is a relation's private name. A variable predicate never matches one.
 */
import type { Dictionary, Position, TermId, TermText } from '#rdf';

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
  /** It makes all the members of a group equal, and they are linked through its hub. */
  readonly isOfGroup?: boolean;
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

/** The running result of one group. It must depend on the present members alone, not on their order. */
export interface Reducer {
  /** A count of -1 removes. */
  add(member: TermText, count: number): void;
  result(): TermText;
}

/** Holds `(group output result)` for each group with a `(group input member)`. */
export interface AggregateSpec {
  readonly kind: 'aggregate';
  readonly input: TermText;
  readonly output: TermText;
  readonly newReducer: () => Reducer;
  /** It only picks the least or the greatest, so a cycle of facts is no sign of a mistake. */
  readonly isExtreme?: boolean;
  readonly describe: (group: TermText, result: TermText) => string;
}

export type OperatorSpec = AbsenceSpec | AggregateSpec;

export interface CompiledRule {
  readonly name: string;
  readonly implications: readonly Implication[];
  readonly operators: readonly OperatorSpec[];
  /** Where it was written, and the prefixes there, for messages. */
  readonly source?: { readonly position: Position; readonly prefixes: Readonly<Record<string, string>> };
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

/** Two relations, of which the network derives the second from the first: see `Hubs`. */
export interface Grouping {
  readonly among: TermText;
  readonly hub: TermText;
}

/** Terms that are all equal for one reason, such as a key. */
export const EQUAL_TERMS: Grouping = {
  among: relationTerm('private:among'),
  hub: relationTerm('private:hub'),
};
/** The cells that lead to one cell of a list. */
export const LIST_PREDECESSORS: Grouping = {
  among: demandRelation('list predecessor'),
  hub: demandRelation('list hub'),
};
/** `(cell LIST_ENDS UNIT)`: some way leads from the cell to `rdf:nil`. See `ListEnds`. */
export const LIST_ENDS = relationTerm('listEnds');

const GUARDS = [EQUALITY_LINK, CLOSURE_LINK, CLOSED, EQUAL_TERMS.hub];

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
