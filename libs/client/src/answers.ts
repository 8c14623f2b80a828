// What a dataset tells about itself, in the shapes of the HTTP API.
import type { Warning } from '#rdf/portable';

export interface Counts {
  readonly added: number;
  readonly removed: number;
}

/** What a write did. */
export interface Receipt {
  readonly revision: number;
  readonly asserted: Counts;
  readonly inferred: Counts;
  /** For a document: the statements read. */
  readonly count?: number;
  /** The lines that `skipInvalid` left out. */
  readonly skipped?: readonly { readonly line?: number; readonly detail: string }[];
  /** Only where there are any. */
  readonly warnings?: readonly Warning[];
}

export interface Settings {
  readonly regime: 'none' | 'rdfs' | 'owl-rl';
  readonly trivia: boolean;
  readonly unionDefaultGraph: boolean | readonly string[];
  readonly validation: 'none' | 'valid' | 'clean';
  readonly ontologies: readonly string[];
  readonly baseUrl: string;
  readonly baseGraph: string | null;
  readonly clockInterval: number;
  readonly maxDerived: number | null;
  readonly maxSeconds: number;
}

export interface DatasetInfo {
  readonly name: string;
  /** Changes when the dataset is deleted and made again. */
  readonly id: string;
  readonly createdAt: string;
  readonly state: 'active' | 'offline';
}

export interface Status {
  readonly revision: number;
  /** How many statements there are. */
  readonly asserted: number;
  readonly inferred: number;
  /** How many stored writes a read would not see yet. */
  readonly lag: number;
}

export interface RuleStatistics {
  readonly name: string;
  readonly firings: number;
  readonly deductions: number;
}

export interface RuleListing {
  readonly files: readonly {
    readonly name: string;
    readonly syntax: 'jena' | 'n3';
    readonly rules: readonly RuleStatistics[];
  }[];
  readonly regimes: readonly { readonly name: string; readonly rules: readonly RuleStatistics[] }[];
}

export interface Proof {
  /** An N-Triples line. For an internal step, the clause that holds. */
  readonly triple: string;
  readonly asserted: boolean;
  readonly rule?: string;
  readonly premises: readonly Proof[];
  /** The builtins that passed, with their arguments. */
  readonly conditions?: readonly string[];
  /** The step is no triple that readers see: an absence, an aggregate, the clock. */
  readonly internal?: true;
  /** The step is proved by this entry of the root's `lemmas`. */
  readonly lemma?: number;
  readonly lemmas?: readonly Proof[];
}

/** A rule that could give a triple, with its nearest match. */
export interface Candidate {
  readonly rule: string;
  readonly matched: readonly string[];
  readonly missing: readonly string[];
  readonly blockedBy: readonly string[];
}

export type Explanation =
  | { readonly holds: true; readonly proof: Proof }
  | { readonly holds: false; readonly triple: string; readonly candidates: readonly Candidate[] };

export interface Violation {
  readonly severity: 'error' | 'warning';
  readonly rule: string;
  readonly message: string;
  readonly type: string;
  readonly terms: readonly string[];
  readonly proof: Proof;
}

/** Something that is wrong with what a dataset has stored. */
export interface Finding {
  readonly code: string;
  readonly detail: string;
}

export interface CheckReport {
  readonly revision: number;
  /** None for a sound dataset. */
  readonly findings: readonly Finding[];
  /** What is worth knowing, and needs no repair. */
  readonly notes: readonly string[];
}

export interface RepairReport extends CheckReport {
  /** What was done, and what is gone for good, as sentences. */
  readonly repairs: readonly string[];
  readonly lost: readonly string[];
  /** What a second check still found. */
  readonly remaining: readonly Finding[];
}

export interface ValidationReport {
  readonly valid: boolean;
  readonly clean: boolean;
  readonly violations: readonly Violation[];
}
