import type { DatasetState } from '#events';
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
  async function* chunks(): AsyncGenerator<string | Uint8Array> {
    yield* write(view);
  }
  return exchange.send(contentType, chunks(), () => view.release());
}
