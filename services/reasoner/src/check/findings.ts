import type * as Answers from '#dataset/answers';

/** What a repair does about a finding. They are carried out in this order. */
export type Remedy = 'new-bucket' | 'rebase' | 'new-write-stream' | 'reload' | 'none';

export interface Finding extends Answers.Finding {
  readonly remedy: Remedy;
  /** The object of a snapshot that reads, but must not be used. */
  readonly snapshot?: string;
}

export interface CheckReport extends Answers.CheckReport {
  readonly findings: readonly Finding[];
}

/** Ends a term, since a repair needs the dataset to itself. */
export class RepairWanted extends Error {
  override readonly name = 'RepairWanted';

  constructor(readonly findings: readonly Finding[]) {
    super('A repair was asked for.');
  }
}
