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
  receipt: 'Corollary-Receipt',
  warnings: 'Corollary-Warnings',
  question: 'Corollary-Question',
  traceparent: 'traceparent',
  tracestate: 'tracestate',
} as const;

/** Keys of a stream's metadata. */
export const Metadata = { id: 'corollary.id', format: 'corollary.format' } as const;
