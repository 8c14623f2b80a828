import { connectTo, type ClientOptions } from './connection.js';
import { write } from './outcomes.js';
import { sparqlText } from './sparql-text.js';

export async function update(
  dataset: string,
  argument: string | undefined,
  options: ClientOptions & { readonly infer: boolean; readonly dryRun?: boolean },
): Promise<void> {
  const text = await sparqlText(argument);
  await write(connectTo(dataset, options), options, (target) =>
    target.update(text, { infer: options.infer }),
  );
}
