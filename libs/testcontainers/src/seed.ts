import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';

/** What a dataset holds when the container has started. */
export interface DatasetContents {
  /** Such as `{ regime: 'owl-rl' }`. */
  readonly settings?: Readonly<Record<string, unknown>>;
  /** Rule texts by name. A name that ends in `.n3` means Notation3. */
  readonly rules?: Readonly<Record<string, string>>;
  /** Turtle or TriG. */
  readonly data?: string;
  /** Paths of RDF files, in any format that their extensions tell. */
  readonly files?: readonly string[];
}

export async function seed(
  url: string,
  token: string,
  name: string,
  contents: DatasetContents,
): Promise<void> {
  const { settings, rules = {}, data, files = [] } = contents;
  const send = async (
    method: string,
    path: string,
    body: string | FormData,
    type?: string,
  ): Promise<void> => {
    const headers = { authorization: `Bearer ${token}`, ...(type && { 'content-type': type }) };
    const response = await fetch(url + path, { method, body, headers });
    const { detail } = (await response.json()) as { detail?: string };
    if (!response.ok)
      throw new Error(
        `Could not set up the dataset "${name}": ${method} ${path}: ${detail ?? response.status}`,
      );
  };

  await send('POST', '/$/datasets', JSON.stringify({ ...settings, name }), 'application/json');
  for (const [file, text] of Object.entries(rules))
    await send('PUT', `/${name}/rules/${encodeURIComponent(file)}`, text);
  if (data !== undefined) await send('POST', `/${name}/data`, data, 'application/trig');
  if (files.length === 0) return;
  const upload = new FormData();
  for (const path of files) upload.append('file', new Blob([await readFile(path)]), basename(path));
  await send('POST', `/${name}/data`, upload);
}
