import type { MessagePort } from 'node:worker_threads';
import type { LogPosition, OutcomePlace, Problem, Receipt, Settings, WriteHeaders } from '#events/state';
import type { FetchPolicy, ReadLimits } from '#rdf';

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

export interface WriteRequest extends WriteHeaders {
  readonly writeId: string;
  /** Its own place in the write stream, and when it was stored there. */
  readonly writeSequence: number;
  readonly stamp: number;
  readonly body: readonly Uint8Array[];
  readonly unknownHeaders?: readonly string[];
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

export interface Call {
  readonly method: string;
  readonly parameters: readonly unknown[];
}

/** Results come in the order of their calls. */
export type WorkerMessage = { result: unknown } | { problem: Problem } | { printed: string };

/** The buffers in a value's `body`, to move between threads without a copy. */
export function transferables(value: unknown): ArrayBuffer[] {
  const body = (value as { body?: readonly Uint8Array[] } | undefined)?.body ?? [];
  return body.map(({ buffer }) => buffer as ArrayBuffer);
}

export function sizeOf(body: readonly Uint8Array[]): number {
  return body.reduce((sum, { length }) => sum + length, 0);
}
