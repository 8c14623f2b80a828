import type { TextQuad } from '../../terms.js';

export type QuadBatches = AsyncIterable<readonly TextQuad[]> | Iterable<readonly TextQuad[]>;

export interface QuadWindow {
  readonly quads: readonly TextQuad[];
  readonly first: boolean;
  readonly last: boolean;
}

/** An output of up to this many quads is laid out as a whole. */
export const WINDOW_QUADS = 25_000;
const WINDOW_CHARACTERS = 2 ** 24;

/** Regroups batches into windows of bounded size. There is always one, and only an only one can be empty. */
export async function* windows(batches: QuadBatches, size = WINDOW_QUADS): AsyncGenerator<QuadWindow> {
  let quads: TextQuad[] = [];
  let characters = 0;
  let first = true;
  for await (const batch of batches) {
    for (const quad of batch) {
      if (quads.length === size || characters > WINDOW_CHARACTERS) {
        yield { quads, first, last: false };
        [quads, characters, first] = [[], 0, false];
      }
      quads.push(quad);
      characters += quad[2].length;
    }
  }
  yield { quads, first, last: true };
}
