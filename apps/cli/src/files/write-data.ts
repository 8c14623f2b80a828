import { writeRdf, type TextQuad } from '#rdf';
import { parseColumns } from '../conll/columns.js';
import { writeConll } from '../conll/writer.js';
import { dataFormat } from './formats.js';
import type { Inputs } from './inputs.js';

export type DataWriter = (
  batches: AsyncIterable<readonly TextQuad[]>,
  prefixes?: Readonly<Record<string, string>>,
) => AsyncIterable<string>;

/** It is made before any work is done, so that a bad format shows at once. */
export function dataWriter(name: string, outputColumns: string | undefined, inputs: Inputs): DataWriter {
  const format = dataFormat(name);
  const columns = outputColumns === undefined ? undefined : parseColumns(outputColumns);
  return async function* (batches, prefixes = inputs.prefixes) {
    // Only reading tells the input's prefixes and columns.
    const iterator = batches[Symbol.asyncIterator]();
    const first = await iterator.next();
    async function* all(): AsyncGenerator<readonly TextQuad[]> {
      for (let next = first; !next.done; next = await iterator.next()) yield next.value;
    }
    yield* format === 'conll'
      ? writeConll(all(), columns ?? inputs.columns)
      : writeRdf(all(), { format, prefixes });
  };
}
