import { problemOf, type DatasetState } from '#dataset';
import { failSpan, tracer } from '#events';
import type { Chunks, Exchange, Payload } from '#platform';
import type { DatasetView } from '#rdf';

/** Sends what `write` makes of the state's current revision, which stays readable for as long as that takes. */
export function sendFromSnapshot(
  exchange: Exchange,
  state: DatasetState,
  contentType: string,
  write: (view: DatasetView) => Chunks,
): Promise<Payload> {
  const view = state.store.snapshot();
  exchange.setRevision(state.position.revision);
  const span = tracer.startSpan('execute', { attributes: { 'corollary.revision': state.position.revision } });
  async function* chunks(): AsyncGenerator<string | Uint8Array> {
    try {
      yield* write(view);
    } catch (error) {
      failSpan(span, problemOf(error).code);
      throw error;
    }
  }
  return exchange.send(contentType, chunks(), () => {
    view.release();
    span.end();
  });
}
