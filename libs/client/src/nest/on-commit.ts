import { SetMetadata } from '@nestjs/common';
import type { ConsumerOptions } from '../nats/index.js';
import { warnOfOptions } from '../option-checks.js';

export interface OnCommitOptions extends Pick<ConsumerOptions, 'name' | 'since'> {
  /** By default, the module's. */
  readonly dataset?: string;
}

export const ON_COMMIT = Symbol('OnCommit');

/** Calls a method of a singleton provider or controller with each commit, one at a time and in order. */
export function OnCommit(options: OnCommitOptions = {}): MethodDecorator {
  const names = ['dataset', 'name', 'since', 'reset'];
  warnOfOptions(options, names, names);
  return SetMetadata(ON_COMMIT, options);
}
