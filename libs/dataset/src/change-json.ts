import { INFERRED_GRAPH_IRI, iriTerm, type ByteSource, type Warning } from '#rdf';
import { CommitReader, type CommitRow } from './commit-reader.js';

const INFERRED = Buffer.from(iriTerm(INFERRED_GRAPH_IRI));

function isInferred({ bytes, objectEnd, graphEnd }: CommitRow): boolean {
  return (
    graphEnd - objectEnd - 1 === INFERRED.length && INFERRED.compare(bytes, objectEnd + 1, graphEnd) === 0
  );
}

/**
 * A commit as one line of JSON. It is read once for each side, so that one of any size streams.
 * @param open Gives the commit's bytes afresh on each call.
 */
export async function* changeJson(
  open: () => ByteSource,
  warnings?: readonly Warning[],
): AsyncGenerator<string> {
  for (const side of ['asserted', 'inferred'] as const) {
    let text = '';
    let isEmpty = true;
    let isAdding = false;
    let hasBegun = false;
    const startAdding = (): void => {
      if (isAdding) return;
      text += '],"added":[';
      isAdding = isEmpty = true;
    };
    const reader = new CommitReader((row) => {
      if (isInferred(row) !== (side === 'inferred')) return;
      if (row.added) startAdding();
      const terms = row.bytes.toString('utf8', row.start, side === 'inferred' ? row.objectEnd : row.graphEnd);
      text += (isEmpty ? '' : ',') + JSON.stringify(`${terms} .`);
      isEmpty = false;
    });
    for await (const chunk of open()) {
      reader.push(chunk);
      if (!reader.headers) continue;
      if (!hasBegun) {
        const { revision, time, writeId, definition } = reader.headers;
        const head =
          side === 'asserted'
            ? JSON.stringify({ revision, time, writeId, definition, warnings }).slice(0, -1)
            : '';
        text = `${head},"${side}":{"removed":[${text}`;
        hasBegun = true;
      }
      yield text;
      text = '';
    }
    reader.finish();
    startAdding();
    yield `${text}]}${side === 'inferred' ? '}' : ''}`;
  }
}
