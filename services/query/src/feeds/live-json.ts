import type { LiveEvent } from '#live';
import { inBatches } from '#rdf';
import { writeResults, type SolutionRow } from '#sparql';

const BINDINGS_START = '"bindings":[';

/** The members of an array of bindings on one line, cut from a document of results for each batch. */
async function* bindings(rows: Iterable<SolutionRow>, variables: string[]): AsyncGenerator<string> {
  let separator = '';
  for await (const batch of inBatches(rows)) {
    if (batch.length === 0) return;
    let document = '';
    const result = { form: 'select', variables, rows: inBatches(batch) } as const;
    for await (const chunk of writeResults(result, 'json')) document += chunk;
    const start = document.indexOf(BINDINGS_START) + BINDINGS_START.length;
    yield separator + document.slice(start, document.lastIndexOf(']')).replaceAll('\n', '');
    separator = ',';
  }
}

export async function* liveEventJson(event: LiveEvent, variables: string[]): AsyncGenerator<string> {
  if (event.type === 'snapshot') {
    yield `{"revision":${event.revision},"head":{"vars":${JSON.stringify(variables)}},"results":{${BINDINGS_START}`;
    yield* bindings(event.rows, variables);
    yield ']}}';
    return;
  }
  yield `{"revision":${event.revision},"added":[`;
  yield* bindings(event.added, variables);
  yield '],"removed":[';
  yield* bindings(event.removed, variables);
  yield ']}';
}
