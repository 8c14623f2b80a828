import { statfsSync } from 'node:fs';
import type { FetchPolicy, ReadLimits } from '#rdf';
import type { Config } from './options.js';

export function documentLimits(config: Config): Partial<ReadLimits> {
  const { maxDecompressedSize, maxTextSize, maxLiteralLength, maxNesting } = config;
  return { maxBytes: maxDecompressedSize, maxDocumentLength: maxTextSize, maxLiteralLength, maxNesting };
}

export function fetchPolicy(config: Config): FetchPolicy {
  return {
    allow: config.fetchAllow,
    timeoutMs: config.fetchTimeout * 1000,
    maxBytes: config.maxDecompressedSize,
  };
}

/** How much an ordinary user can still write to a folder's disk. */
export function freeBytes(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}
