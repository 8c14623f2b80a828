import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Receipt, Server } from '#client';
import { emitWarnings } from '#client/internal';

/** What a dataset holds when the container has started. */
export interface DatasetContents {
  /** Such as `{ regime: 'owl-rl' }`. */
  readonly settings?: Readonly<Record<string, unknown>>;
  /** Rule texts by name. A name that ends in `.n3` means Notation3. */
  readonly rules?: Readonly<Record<string, string>>;
  /** Turtle or TriG. */
  readonly data?: string;
  /** Paths of RDF files, in any format that their extensions tell. Each is one write. */
  readonly files?: readonly string[];
}

export async function seed(server: Server, name: string, contents: DatasetContents): Promise<void> {
  const { settings, rules = {}, data, files = [] } = contents;
  const step = <Result>(part: string, work: Promise<Result>): Promise<Result> =>
    work.catch((cause: unknown) => {
      throw new Error(`Could not set up the dataset "${name}": ${part}: ${(cause as Error).message}`, {
        cause,
      });
    });
  const write = async (part: string, work: Promise<Receipt>): Promise<void> => {
    const { warnings = [] } = await step(part, work);
    emitWarnings(
      warnings.map(({ code, detail }) => ({ code, detail: `In the dataset "${name}": ${part}: ${detail}` })),
    );
  };

  const dataset = await step('settings', server.create(name, settings));
  for (const [file, text] of Object.entries(rules)) await write(file, dataset.putRules(file, text));
  if (data !== undefined) await write('data', dataset.load(data, { mediaType: 'application/trig' }));
  for (const path of files) await write(path, dataset.load(new File([await readFile(path)], basename(path))));
}
