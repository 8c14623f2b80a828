import { DEFAULT_GRAPH, INFERRED_GRAPH, NO_TERM, Scope, type DatasetView } from '#rdf';
import { CommitWriter } from './commit-writer.js';
import { wholeDefinition, type Definition } from './definition.js';
import type { LiveRecord } from './record-events.js';

const ROWS_PER_STEP = 4096;
const RECORDS_PER_STEP = 128;

/** A whole dataset as one commit. Each step is a few milliseconds of work, so that writes go on in between. */
export function* writeSnapshot(
  view: DatasetView,
  definition: Definition,
  revision: number,
  records: Iterable<LiveRecord> = [],
): Generator<Uint8Array[]> {
  const writer = new CommitWriter(view.dictionary, {
    id: `urn:corollary:snapshot:${revision}`,
    revision,
    time: new Date().toISOString(),
    writeId: 'snapshot',
    definition: wholeDefinition(definition),
  });
  let rows = 0;
  for (const record of records) {
    writer.record(record);
    if (++rows % RECORDS_PER_STEP === 0) yield writer.take();
  }
  const cursor = view.cursor();
  for (const selector of [DEFAULT_GRAPH, Scope.EachNamed, INFERRED_GRAPH]) {
    cursor.open(NO_TERM, NO_TERM, NO_TERM, selector);
    while (cursor.next()) {
      writer.row(true, cursor.subject, cursor.predicate, cursor.object, cursor.graph);
      if (++rows % ROWS_PER_STEP === 0) yield writer.take();
    }
  }
  yield writer.finish();
}
