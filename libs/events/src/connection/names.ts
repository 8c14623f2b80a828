import { randomUUID } from 'node:crypto';
import { CorollaryError } from '#rdf';

const DATASET_NAME = /^[A-Za-z0-9_-]{1,64}$/;

/** A name goes into subjects and stream names, so nothing else may pass for one. */
export function isDatasetName(name: string): boolean {
  return DATASET_NAME.test(name);
}

export function checkDatasetName(name: string): string {
  if (isDatasetName(name)) return name;
  const message = `${JSON.stringify(name)} can't name a dataset. Use 1 to 64 of A-Z, a-z, 0-9, _ and -.`;
  throw new CorollaryError('invalid', 'invalid-dataset-name', message);
}

export const Subject = {
  write: (dataset: string): string => `corollary.write.${dataset}`,
  admin: (dataset: string): string => `corollary.admin.${dataset}`,
  commit: (dataset: string): string => `corollary.commit.${dataset}`,
  reject: (dataset: string): string => `corollary.reject.${dataset}`,
  /** What a write stream listens to while it is being replaced. Nobody publishes there. */
  closed: (dataset: string): string => `corollary.closed.${dataset}`,
  /** Requests to the dataset's leader, outside JetStream. */
  ask: (dataset: string): string => `corollary.ask.${dataset}`,
};

export const Stream = {
  writes: (dataset: string): string => `COROLLARY_WRITES_${dataset}`,
  log: (dataset: string): string => `COROLLARY_LOG_${dataset}`,
};

export const Bucket = {
  /** Large writes. Publishers may put objects here. */
  uploads: (dataset: string): string => `COROLLARY_UPLOADS_${dataset}`,
  /** What only the services may put: large outcomes, large admin writes and snapshots. */
  objects: (dataset: string): string => `COROLLARY_OBJECTS_${dataset}`,
  backups: 'COROLLARY_BACKUPS',
  catalog: 'COROLLARY_CATALOG',
  reasoners: 'COROLLARY_REASONERS',
};

function numberIn(pattern: RegExp, name: string): number | undefined {
  const match = pattern.exec(name);
  return match ? Number(match[1]) : undefined;
}

/** The names of the services' own objects say which part of the log they belong to. So do their chunks' ids. */
export const ObjectName = {
  snapshot: (sequence: number): string => `snapshot-${sequence}-${randomUUID()}`,
  snapshotSequence: (name: string): number | undefined => numberIn(/^snapshot-(\d+)-/, name),
  outcome: (sequence: number): string => `outcome-${sequence}-${randomUUID()}`,
  outcomeSequence: (name: string): number | undefined => numberIn(/^outcome-(\d+)-/, name),
  archive: (first: number, last: number): string => `records-${first}-${last}`,
  archiveRange(name: string): { first: number; last: number } | undefined {
    const match = /^records-(\d+)-(\d+)/.exec(name);
    return match ? { first: Number(match[1]), last: Number(match[2]) } : undefined;
  },
};

export const Header = {
  messageId: 'Nats-Msg-Id',
  contentType: 'Content-Type',
  body: 'Corollary-Body',
  format: 'Corollary-Format',
  datasetId: 'Corollary-Dataset-Id',
  options: 'Corollary-Options',
  ifRevision: 'Corollary-If-Revision',
  revision: 'Corollary-Revision',
  writeId: 'Corollary-Write-Id',
  writeSequence: 'Corollary-Write-Sequence',
  writeStamp: 'Corollary-Write-Stamp',
  placeholder: 'Corollary-Placeholder',
  unprompted: 'Corollary-Unprompted',
  receipt: 'Corollary-Receipt',
  warnings: 'Corollary-Warnings',
  question: 'Corollary-Question',
  questionId: 'Corollary-Question-Id',
  traceparent: 'traceparent',
  tracestate: 'tracestate',
} as const;

/** Keys of a stream's metadata. */
export const Metadata = { id: 'corollary.id', format: 'corollary.format', entry: 'corollary.entry' } as const;
