import { DEFAULT_GRAPH, INFERRED_GRAPH, NO_TERM, Scope, type DatasetView } from '#rdf';
import { CommitWriter } from './commit-writer.js';
import { wholeDefinition, type Definition } from './definition.js';

const ROWS_PER_STEP = 4096;

/** A whole dataset as one commit. Each step is a few milliseconds of work, so that writes go on in between. */
export function* writeSnapshot(
  view: DatasetView,
  definition: Definition,
  revision: number,
): Generator<Uint8Array[]> {
  const writer = new CommitWriter(view.dictionary, {
    id: `urn:corollary:snapshot:${revision}`,
    revision,
    time: new Date().toISOString(),
    writeId: 'snapshot',
    definition: wholeDefinition(definition),
  });
  const cursor = view.cursor();
  let rows = 0;
  for (const selector of [DEFAULT_GRAPH, Scope.EachNamed, INFERRED_GRAPH]) {
    cursor.open(NO_TERM, NO_TERM, NO_TERM, selector);
    while (cursor.next()) {
      writer.row(true, cursor.subject, cursor.predicate, cursor.object, cursor.graph);
      if (++rows % ROWS_PER_STEP === 0) yield writer.take();
    }
  }
  yield writer.finish();
}
