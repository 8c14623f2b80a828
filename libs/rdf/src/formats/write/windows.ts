import type { TextQuad } from '../../terms.js';

export type QuadBatches = AsyncIterable<readonly TextQuad[]> | Iterable<readonly TextQuad[]>;

export interface QuadWindow {
  readonly quads: readonly TextQuad[];
  readonly first: boolean;
  readonly last: boolean;
}

/** An output of up to this many quads is laid out as a whole. */
export const WINDOW_QUADS = 25_000;
/** Past that, a large window would gain little, and would hold up other work while it is written. */
const LATER_WINDOW_QUADS = 2000;
const WINDOW_CHARACTERS = 2 ** 24;

/** Regroups batches into windows of bounded size. There is always one, and only an only one can be empty. */
export async function* windows(batches: QuadBatches, firstSize = WINDOW_QUADS): AsyncGenerator<QuadWindow> {
  let quads: TextQuad[] = [];
  let characters = 0;
  let first = true;
  let size = firstSize;
  for await (const batch of batches) {
    for (const quad of batch) {
      if (quads.length === size || characters > WINDOW_CHARACTERS) {
        yield { quads, first, last: false };
        [quads, characters, first] = [[], 0, false];
        size = Math.min(size, LATER_WINDOW_QUADS);
      }
      quads.push(quad);
      characters += quad[2].length;
    }
  }
  yield { quads, first, last: true };
}
