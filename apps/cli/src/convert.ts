import { CorollaryError } from '#rdf';
import { Inputs, type InputOptions } from './files/inputs.js';
import { sizeOf } from './files/open.js';
import { findSources } from './files/sources.js';
import { dataWriter } from './files/write-data.js';
import { print } from './terminal/output.js';
import { Progress } from './terminal/progress.js';

export interface ConvertOptions extends InputOptions {
  readonly format: string;
  readonly outputColumns?: string;
}

export async function convert(files: readonly string[], options: ConvertOptions): Promise<void> {
  const inputs = new Inputs(options);
  const write = dataWriter(options.format, options.outputColumns, inputs);
  const { data } = await findSources(files, options);
  if (data.length === 0)
    throw new CorollaryError('invalid', 'no-data', 'There are only rules here, and no data to convert.');
  const progress = new Progress('Converting', await sizeOf(data));
  // A bar would get in the way of output on the same terminal.
  await progress.during(() =>
    print(write(inputs.batches(data, process.stdout.isTTY ? undefined : progress))),
  );
}
