import { createHash } from 'node:crypto';
import type { Dataset } from '#events';
import type { Json } from '#rdf';
import { hasScheme } from '../ids.js';
import type { RecordReader } from '../storage/tables.js';
import type { Addresses } from './addresses.js';
import { findNode, withPrefixedIds } from './documents.js';
import type { Found } from './representations.js';

const MAX_PARENTS = 16;

/** The record at a path, or else a node with that id in the nearest record above it. */
export async function lookUp(
  reader: RecordReader,
  addresses: Addresses,
  dataset: Dataset,
  path: string,
): Promise<Found | undefined> {
  const ids = addresses.ids(path);
  for (const id of ids) {
    const record = await reader.current(id);
    if (record) return record;
    if (id === addresses.baseGraph) return emptyBaseGraph(id, dataset);
  }
  for (const id of ids) {
    for (const parent of parentsOf(id)) {
      const record = await reader.current(parent);
      const part =
        record &&
        findNode(JSON.parse(withPrefixedIds(record.document, addresses.base)) as Json, addresses.iri(id));
      if (part) return { ...record, part };
    }
  }
  return undefined;
}

/** Longest first. */
function parentsOf(id: string): string[] {
  const cuts = [...id.matchAll(hasScheme(id) ? /(?<![:/])[/#]/g : /\//g)].slice(0, MAX_PARENTS);
  return cuts.map(({ index }) => id.slice(0, index)).reverse();
}

function emptyBaseGraph(recordId: string, { createdAt }: Dataset): Found {
  const document = `{"@context": {}, "@graph": [], "@id": ${JSON.stringify(recordId)}}`;
  return {
    recordId,
    document,
    checksum: createHash('sha256').update(document).digest('hex'),
    time: new Date(createdAt),
  };
}
