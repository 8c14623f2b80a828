/** What a repair does about a finding. They are carried out in this order. */
export type Remedy = 'new-bucket' | 'rebase' | 'new-write-stream' | 'reload' | 'none';

export interface Finding {
  readonly code: string;
  readonly detail: string;
  readonly remedy: Remedy;
  /** The object of a snapshot that reads, but must not be used. */
  readonly snapshot?: string;
}

export interface CheckReport {
  readonly revision: number;
  readonly findings: readonly Finding[];
  /** What is worth knowing, and needs no repair. */
  readonly notes: readonly string[];
}

export interface RepairReport extends CheckReport {
  readonly repairs: readonly string[];
  readonly lost: readonly string[];
  /** What a second check still found. */
  readonly remaining: readonly Finding[];
}

/** Ends a term, since a repair needs the dataset to itself. */
export class RepairWanted extends Error {
  override readonly name = 'RepairWanted';

  constructor(readonly findings: readonly Finding[]) {
    super('A repair was asked for.');
  }
}
