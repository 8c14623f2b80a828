import type { MessagePort } from 'node:worker_threads';
import type { LogPosition, OutcomePlace, Problem, Receipt, Settings } from '#dataset';
import type { FetchPolicy, ReadLimits } from '#rdf';
import type { WriteRequest as Request } from '#transaction';

/** What a dataset's worker thread starts with. */
export interface WorkerSetup {
  readonly datasetId: string;
  readonly settings: Settings;
  readonly limits: Partial<ReadLimits>;
  readonly maxTextSize: number;
  readonly queryMemory: number;
  readonly fetchPolicy: FetchPolicy;
  readonly registryPort: MessagePort;
}

export interface WriteRequest extends Request {
  /** When it was stored in the write stream. */
  readonly stamp: number;
  /** A reason for rejecting the write that was found before it got here. */
  readonly refusal?: Problem;
}

export interface Decision extends OutcomePlace {
  readonly writeId: string;
  readonly time: string;
  /** Only a commit has one. */
  readonly receipt?: Receipt;
  readonly body: readonly Uint8Array[];
  /** No write asked for it. */
  readonly isUnprompted?: boolean;
  /** Only a rejection has one. */
  readonly code?: string;
  /** Seconds between ticks, while a rule reads the clock. */
  readonly clockInterval?: number;
  /** A bug was hit. The engine's state can't be trusted after this. */
  readonly bug?: string;
}

export interface Opening {
  readonly position: LogPosition;
  /** The commit that brings the logged deductions in line with what this release derives. */
  readonly correction?: Decision;
  readonly clockInterval?: number;
}

export function sizeOf(body: readonly Uint8Array[]): number {
  return body.reduce((sum, { length }) => sum + length, 0);
}
