import type { Counts, Commit as WholeCommit, Difference, Warning } from '#client';
import { quadLine, termText } from '#rdf/portable';
import type { Quad } from '@rdfjs/types';
import type { Problem } from './connection.js';

/** What the page keeps of each list of a change. */
export const MAX_LINES = 500;

type Side = 'asserted' | 'inferred';

/** The first N-Quads lines of a change, and how many there are in all. */
export interface Change extends Record<Side, Difference<string>> {
  readonly counts: Record<Side, Counts>;
  readonly warnings?: readonly Warning[];
}

interface Outcome {
  readonly revision: number;
  readonly time: Date;
  readonly writeId: string;
}

export interface Commit extends Change, Outcome {
  readonly definition?: Partial<Record<'settings' | 'rules' | 'functions', Record<string, unknown>>> & {
    readonly clock?: string;
  };
}

export interface Rejection extends Outcome {
  readonly problem: Problem;
}

export function abridged(commit: WholeCommit): Commit {
  const lines = (quads: readonly Quad[]): string[] =>
    quads
      .slice(0, MAX_LINES)
      .map(({ subject, predicate, object, graph }) =>
        quadLine([termText(subject), termText(predicate), termText(object), termText(graph)]),
      );
  const first = (side: Side): Difference<string> => ({
    added: lines(commit[side].added),
    removed: lines(commit[side].removed),
  });
  const counts = (side: Side): Counts => ({
    added: commit[side].added.length,
    removed: commit[side].removed.length,
  });
  return {
    ...commit,
    asserted: first('asserted'),
    inferred: first('inferred'),
    counts: commit.counts ?? { asserted: counts('asserted'), inferred: counts('inferred') },
  };
}
