import { CorollaryError } from '#rdf';
import type { Dataset } from './dataset.js';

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
