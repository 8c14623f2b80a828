// What a dataset tells about itself, in the shapes of the HTTP API. The client exports these, so they need no Node.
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
  /** An N-Triples line. For an internal step, the clause that holds, such as `noValue(<a>, <p>)`. */
  readonly triple: string;
  readonly asserted: boolean;
  /** The rule that gives it, unless it is asserted or read from the dataset. */
  readonly rule?: string;
  readonly premises: readonly Proof[];
  /** The builtins that passed, with their arguments. */
  readonly conditions?: readonly string[];
  /** Readers don't see this step as a triple. */
  readonly internal?: true;
  /** This step is proved by the root's `lemmas[lemma]`, and has no premises here. */
  readonly lemma?: number;
  /** Only at the root of a proof that is too deep or too repetitive to be one tree. */
  readonly lemmas?: readonly Proof[];
}

/** A rule that could give a triple, with its nearest match. */
export interface Candidate {
  readonly rule: string;
  /** The premises that don't hold: triples, perhaps with variables, and builtins. */
  readonly missing: readonly string[];
  /** The premises that do. */
  readonly matched: readonly string[];
  /** The triples that stand in the way of a negation in `missing`. */
  readonly blockedBy: readonly string[];
}

export type Explanation =
  | { readonly holds: true; readonly proof: Proof }
  | { readonly holds: false; readonly triple: string; readonly candidates: readonly Candidate[] };

export interface Violation {
  readonly severity: 'error' | 'warning';
  readonly rule: string;
  /** The description, followed by the terms involved. */
  readonly message: string;
  /** The report's first argument, which sorts it into a kind. */
  readonly type: string;
  /** The culprit, and then the other terms involved, in N-Triples. */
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
