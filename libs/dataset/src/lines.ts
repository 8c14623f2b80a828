import type { ByteSource } from '#rdf';
import { Byte } from './commit-format.js';

/** The lines of UTF-8 text that we wrote ourselves. A line may be of any length. */
export async function* linesOf(source: ByteSource): AsyncGenerator<string> {
  let unfinished: Uint8Array[] = [];
  for await (const chunk of source) {
    let start = 0;
    for (let end = chunk.indexOf(Byte.newline); end !== -1; end = chunk.indexOf(Byte.newline, start)) {
      yield Buffer.concat([...unfinished, chunk.subarray(start, end)]).toString();
      unfinished = [];
      start = end + 1;
    }
    if (start < chunk.length) unfinished.push(chunk.subarray(start));
  }
  if (unfinished.length > 0) yield Buffer.concat(unfinished).toString();
}
