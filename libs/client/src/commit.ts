import type { Quad } from '@rdfjs/types';
import type { Counts } from '#dataset/answers';
import type { Warning } from '#rdf/portable';
import type { Problem } from './errors.js';
import { quadsOfLines } from './results/quads.js';

export interface Difference<Item> {
  readonly added: readonly Item[];
  readonly removed: readonly Item[];
}

/** The net change of one write. Deductions are in the default graph. */
export interface Commit {
  readonly revision: number;
  readonly time: Date;
  readonly writeId: string;
  readonly asserted: Difference<Quad>;
  readonly inferred: Difference<Quad>;
  /** What changed of the rules, settings, functions and clock. */
  readonly definition?: Readonly<Record<string, unknown>>;
  /** The full numbers, where the option `lines` may have cut the lists short. */
  readonly counts?: { readonly asserted: Counts; readonly inferred: Counts };
  /** Of a dry run: those that the write's receipt would have. */
  readonly warnings?: readonly Warning[];
}

/** The outcome of a write that was refused. */
export interface Rejection {
  readonly revision: number;
  readonly time: Date;
  readonly writeId: string;
  readonly problem: Problem;
}

export type JsonRejection = Omit<Rejection, 'time'> & { readonly time: string };

export function rejectionOfJson(rejection: JsonRejection): Rejection {
  return { ...rejection, time: new Date(rejection.time) };
}

export interface JsonCommit extends Omit<Commit, 'time' | 'asserted' | 'inferred'> {
  readonly time: string;
  readonly asserted: Difference<string>;
  readonly inferred: Difference<string>;
}

export function commitOfJson(commit: JsonCommit): Commit {
  const parse = ({ added, removed }: Difference<string>): Difference<Quad> => ({
    added: quadsOfLines(added),
    removed: quadsOfLines(removed),
  });
  return {
    ...commit,
    time: new Date(commit.time),
    asserted: parse(commit.asserted),
    inferred: parse(commit.inferred),
  };
}
