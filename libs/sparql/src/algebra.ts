/**
 * The SPARQL algebra as plain data, with every IRI resolved and every user function expanded.
 * https://www.w3.org/TR/sparql11-query/#sparqlAlgebra
 */
import type { Position, TermText } from '#rdf';

/** `?name`. A blank node of a pattern or template is `?_:label`, and a variable that we made up is `?.1`. */
export type Variable = string;
export type TermOrVariable = string;

export type TriplePattern = readonly [TermOrVariable, TermOrVariable, TermOrVariable];
/** The default graph is the empty text. */
export type QuadPattern = readonly [TermOrVariable, TermOrVariable, TermOrVariable, TermOrVariable];

export type Expression =
  | { readonly type: 'term'; readonly term: TermOrVariable }
  /** The name is a symbol, a keyword in lower case, or a bare IRI. `&&` and `||` take any number of arguments. */
  | {
      readonly type: 'call';
      readonly name: string;
      readonly args: readonly Expression[];
      /** Set where no function has the name. Such a call parses, and is refused when it is compiled. */
      readonly unknownAt?: Position;
    }
  | { readonly type: 'exists'; readonly pattern: Algebra };

export type Path =
  | { readonly type: 'link'; readonly predicate: TermText }
  | { readonly type: 'negated'; readonly predicates: readonly TermText[] }
  | { readonly type: 'sequence' | 'alternative'; readonly paths: readonly Path[] }
  | { readonly type: 'inverse' | 'zeroOrOne' | 'zeroOrMore' | 'oneOrMore'; readonly path: Path };

export interface Aggregate {
  readonly variable: Variable;
  readonly name: 'count' | 'sum' | 'avg' | 'min' | 'max' | 'sample' | 'group_concat';
  readonly distinct: boolean;
  /** Absent in `COUNT(*)`. */
  readonly expression?: Expression;
  readonly separator?: string;
}

export interface OrderKey {
  readonly expression: Expression;
  readonly descending: boolean;
}

export type Algebra =
  | { readonly type: 'bgp'; readonly triples: readonly TriplePattern[] }
  | {
      readonly type: 'path';
      readonly subject: TermOrVariable;
      readonly path: Path;
      readonly object: TermOrVariable;
    }
  /** ARQ's `list:` properties. `values` is the member, the index and the member, or the length. */
  | {
      readonly type: 'list';
      readonly property: 'member' | 'index' | 'length';
      readonly list: TermOrVariable;
      readonly values: readonly TermOrVariable[];
    }
  | {
      readonly type: 'values';
      readonly variables: readonly Variable[];
      readonly rows: readonly (readonly (TermText | undefined)[])[];
    }
  /** `pattern` is the text to send, and `variables` are those that it can bind. */
  | {
      readonly type: 'service';
      readonly endpoint: TermOrVariable;
      readonly silent: boolean;
      readonly pattern: string;
      readonly variables: readonly Variable[];
    }
  | { readonly type: 'join'; readonly inputs: readonly Algebra[] }
  | { readonly type: 'union'; readonly inputs: readonly Algebra[] }
  | {
      readonly type: 'leftJoin';
      readonly input: Algebra;
      readonly right: Algebra;
      readonly condition?: Expression;
    }
  | { readonly type: 'minus'; readonly input: Algebra; readonly right: Algebra }
  | { readonly type: 'filter'; readonly input: Algebra; readonly condition: Expression }
  | {
      readonly type: 'extend';
      readonly input: Algebra;
      readonly variable: Variable;
      readonly expression: Expression;
    }
  | { readonly type: 'graph'; readonly input: Algebra; readonly name: TermOrVariable }
  | {
      readonly type: 'group';
      readonly input: Algebra;
      readonly keys: readonly Variable[];
      readonly aggregates: readonly Aggregate[];
    }
  | { readonly type: 'order'; readonly input: Algebra; readonly keys: readonly OrderKey[] }
  | { readonly type: 'project'; readonly input: Algebra; readonly variables: readonly Variable[] }
  | { readonly type: 'distinct'; readonly input: Algebra }
  /** The limit may be infinite. */
  | { readonly type: 'slice'; readonly input: Algebra; readonly offset: number; readonly limit: number };

export type AlgebraOf<Type extends Algebra['type']> = Extract<Algebra, { type: Type }>;

/** The graphs that a query reads, as bare IRIs. */
export interface DatasetDescription {
  readonly defaultGraphs: readonly string[];
  readonly namedGraphs: readonly string[];
}

export type Query = {
  readonly algebra: Algebra;
  readonly dataset?: DatasetDescription;
  /** The prefixes that the text declares or uses. */
  readonly prefixes: Readonly<Record<string, string>>;
} & (
  | { readonly form: 'select'; readonly variables: readonly Variable[] }
  | { readonly form: 'ask' }
  | { readonly form: 'construct'; readonly template: readonly QuadPattern[] }
  | { readonly form: 'describe'; readonly resources: readonly TermOrVariable[] }
);

/** A graph is an IRI term, or the empty text for the default graph. */
export type UpdateOperation =
  | { readonly type: 'insertData' | 'deleteData'; readonly quads: readonly QuadPattern[] }
  | {
      readonly type: 'modify';
      readonly delete: readonly QuadPattern[];
      readonly insert: readonly QuadPattern[];
      readonly where: Algebra;
      readonly using?: DatasetDescription;
      readonly with?: TermText;
    }
  | { readonly type: 'load'; readonly url: string; readonly graph: TermText; readonly silent: boolean }
  /** The graph may also be `named` or `all`. */
  | { readonly type: 'create' | 'clear' | 'drop'; readonly graph: TermText; readonly silent: boolean }
  | {
      readonly type: 'add' | 'copy' | 'move';
      readonly source: TermText;
      readonly graph: TermText;
      readonly silent: boolean;
    };

export interface Update {
  readonly operations: readonly UpdateOperation[];
}

/** The inputs of a join and of the joins in it. Any other operation is its own only input. */
export function joinInputs(algebra: Algebra): Algebra[] {
  return algebra.type === 'join' ? algebra.inputs.flatMap(joinInputs) : [algebra];
}

export function isVariable(term: TermOrVariable): boolean {
  return term.startsWith('?');
}

export function isBlankVariable(term: TermOrVariable): boolean {
  return term.startsWith('?_:');
}

/** Whether it is a variable that the query's author wrote. */
export function isNamedVariable(term: TermOrVariable): boolean {
  return isVariable(term) && !isBlankVariable(term) && !term.startsWith('?.');
}
