// What the services tell each other, through the catalog, about a dataset whose streams have lost something.
import { CorollaryError } from '#rdf';
import type { Dataset } from './dataset.js';
import type { OutcomePlace } from './state/index.js';

/** Entries of the catalog that belong to one creation of a dataset. */
export interface Notes {
  /** A place that the log has reached. A log that ends before it has lost outcomes, which it can't show by itself. */
  readonly mark: OutcomePlace;
  /** Why the dataset's reasoner takes no writes. */
  readonly damage: { readonly code: string; readonly detail: string };
  /** When the write stream was last found to have lost messages, and with them the ids that JetStream remembered. */
  readonly loss: {
    readonly time: string;
    readonly detail: string;
    /** Of the last write that was decided before. */ readonly stamp: number;
  };
}

/** Waiting will not help: an operator has to act. */
export class DamageError extends CorollaryError {
  override readonly name = 'DamageError';

  /** @param finding What is wrong, as a sentence. */
  constructor(
    { name }: Pick<Dataset, 'name'>,
    readonly finding: string,
    code = 'damaged-dataset',
    advice = `"corollary check ${name}" says more, and mends it with --repair.`,
  ) {
    super('unavailable', code, `${finding} ${advice}`);
  }
}

export function streamLost(dataset: Dataset, stream: string): DamageError {
  return new DamageError(dataset, `The stream ${stream} was deleted, or made anew.`);
}
