// The options and headers of a write that have no effect on it.
import { parseRequestWarnings, type WriteOptions } from '#dataset';
import { unusedOptions } from '#rdf';
import type { Write, WriteRequest } from './write.js';

const DECISIVE_HEADERS = [
  'corollary-options',
  'corollary-if-revision',
  'corollary-body',
  'corollary-dataset-id',
];

export function checkHeaders({ warnings }: Write, request: WriteRequest): void {
  if (request.warnings !== undefined) parseRequestWarnings(request.warnings).forEach(warnings.add);
  if (!request.unknownHeaders) return;
  const given = request.unknownHeaders.map((name) => [name, true] as const);
  const known = [...DECISIVE_HEADERS, 'content-type', 'nats-msg-id'];
  const decisive = [...DECISIVE_HEADERS, 'corollary-dry-run'];
  unusedOptions(given, { noun: 'header', known, decisive, foreign: ['idempotency-key'] }).forEach(
    warnings.add,
  );
}

/** @param known Those that this kind of write uses. */
export function takeOptions({ options, warnings }: Write, ...known: (keyof WriteOptions)[]): void {
  // Adding is what every write does without a mode.
  const given = Object.entries(options).filter(([name, value]) => name !== 'mode' || value !== 'add');
  if (given.length === 0) return;
  const rules = { noun: 'option', known, foreign: Object.keys(options), decisive: ['ifMatch'] };
  unusedOptions(given, rules).forEach(warnings.add);
}
