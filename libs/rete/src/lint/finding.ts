import { isMisspelling, nearestName, type Position } from '#rdf';
import type { RuleTerm } from '../language/syntax.js';

/** A warning about one rule. */
export interface Finding {
  readonly code: string;
  /** Goes on from `In rule "name", `. */
  readonly problem: string;
  /** Of the clause. */
  readonly position: Position;
  /** The one in that clause to point at. */
  readonly variable?: string;
}

export interface RuleFileFacts {
  readonly syntax: 'jena' | 'n3';
  /** The names of the caller's own builtins, of which nothing is known. */
  readonly custom: ReadonlySet<string>;
  /** The predicates of the file's heads. */
  readonly concluded: ReadonlySet<RuleTerm>;
}

/** Not one that stands for a blank node of Notation3. */
export function isWritten(variable: string): boolean {
  return !/^\?(?:body|head):\d+$/.test(variable);
}

export function misspeltFrom(variable: string, others: Iterable<string>): string | undefined {
  const near = [...others].filter(
    (other) => other !== variable && isMisspelling(variable.slice(1), other.slice(1)),
  );
  return nearestName(variable, near);
}

export function didYouMean(variable: string, others: Iterable<string>): string {
  const nearest = nearestName(variable, [...others].filter(isWritten));
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}
