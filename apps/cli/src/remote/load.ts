import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import type { Connection, Receipt } from '#client';
import { abridgeWarnings, CorollaryError, RDF_FORMATS, writeRdf, type RdfFormat } from '#rdf';
import { inFile } from '../failure.js';
import { Inputs, type InputOptions } from '../files/inputs.js';
import { isUrl, open, sizeOf } from '../files/open.js';
import { findSources, type SourceOptions } from '../files/sources.js';
import { note, noteWarnings } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { connectTo, intoDataset, type ClientOptions } from './connection.js';
import { printReceipt } from './outcomes.js';
import { ruleFileName, syntaxOf } from './rules.js';

type LoadOptions = ClientOptions &
  InputOptions &
  SourceOptions & { readonly graph?: string; readonly replace?: boolean; readonly skipInvalid?: boolean };

interface RuleFile {
  readonly file: string;
  readonly text: string;
}

interface Part {
  readonly location: string;
  readonly format: RdfFormat;
  readonly isConverted?: boolean;
  open(): AsyncIterable<Uint8Array | string>;
}

/**
 * Rules and settings go first, so that the data is reasoned over and validated once. No write can carry them
 * together with data, and undoing them after a failure could undo another client's change, so they stay.
 */
export async function load(dataset: string, files: readonly string[], options: LoadOptions): Promise<void> {
  const connection = connectTo(dataset, options);
  const inputs = new Inputs(options);
  const sources = await findSources(files, options);
  const { data, rules, validation } = sources;
  const regime = sources.regime ?? (sources.hasManifest && rules.length === 0 ? 'owl-rl' : undefined);

  const ruleFiles = await readRuleFiles(rules, inputs);
  const parts: Part[] = [];
  for (const location of data)
    parts.push(await inFile(location, () => partOf(location, inputs, connection, options)));

  const receipts = await intoDataset(connection, async (isNew) => {
    const written = new Map<string, Receipt>();
    const keep = (part: string, receipt: Receipt, file?: string): void => {
      written.set(part, receipt);
      noteWarnings(receipt.warnings, file);
    };
    try {
      for (const [name, { file, text }] of ruleFiles) {
        const put = (): Promise<Receipt> => connection.putRules(name, text, { syntax: syntaxOf(file) });
        keep(`the rule file "${name}"`, await inFile(file, put), file);
      }
      if (regime ?? validation) keep('the settings', await connection.changeSettings({ regime, validation }));
      if (parts.length > 0)
        keep('the data', await upload(connection, parts, options), data.length === 1 ? data[0] : undefined);
      return [...written.values()];
    } catch (error) {
      const kept = [...written].map(([part, { revision }]) => `${part} (revision ${revision})`);
      if (!isNew && kept.length > 0) note(`Written before the failure below, and kept: ${kept.join(', ')}.`);
      throw error;
    }
  });
  await printReceipt(receipts.reduce(added), options);
}

/** By the name that each gets on the server. */
async function readRuleFiles(files: readonly string[], inputs: Inputs): Promise<Map<string, RuleFile>> {
  const byName = new Map<string, RuleFile>();
  for (const file of files) {
    const name = ruleFileName(file) || 'rules';
    const twin = byName.get(name)?.file;
    if (twin !== undefined) {
      const message = `${twin} and ${file} would both be the rule file "${name}". Rename one.`;
      throw new CorollaryError('invalid', 'duplicate-name', message);
    }
    byName.set(name, { file, text: await inputs.text(file) });
  }
  return byName;
}

/** The server reads RDF files as they are. What it can't reach or read is turned into N-Quads here. */
function partOf(location: string, inputs: Inputs, { url }: Connection, { base }: LoadOptions): Part {
  const format = inputs.formatOf(location);
  if (format && format !== 'conll' && !isUrl(location))
    return { location, format, open: () => open(location) };
  const baseOf = (): string =>
    base ?? (isUrl(location) ? location : `${url}/${encodeURIComponent(basename(location))}`);
  return {
    location,
    format: 'nquads',
    isConverted: true,
    open: () => writeRdf(inputs.batches([location], undefined, baseOf), { format: 'nquads' }),
  };
}

async function upload(
  connection: Connection,
  parts: readonly Part[],
  options: LoadOptions,
): Promise<Receipt> {
  const { graph, replace, base, skipInvalid } = options;
  const [first] = parts;
  const boundary = randomUUID();
  const isOne = parts.length === 1;
  const mediaType = isOne ? RDF_FORMATS[first.format].mediaType : `multipart/form-data; boundary=${boundary}`;
  const isAsStored = parts.every(({ isConverted }) => !isConverted);
  const total = isAsStored ? await sizeOf(parts.map(({ location }) => location)) : undefined;
  const content = (): AsyncIterable<Uint8Array | string> =>
    isOne ? first.open() : multipart(parts, boundary);
  const progress = new Progress('Sending', total);
  const onProgress = (bytes: number): void =>
    total && bytes >= total ? progress.show('Reasoning…') : progress.update(bytes);
  // Only plain files can be read again for another try.
  const send = (): Promise<Receipt> =>
    connection.load(total === undefined ? content() : content, {
      mediaType,
      graph,
      replace,
      base,
      skipInvalid,
      onProgress,
    });
  return progress.during(() => (isOne && isAsStored ? inFile(first.location, send) : send()));
}

async function* multipart(parts: readonly Part[], boundary: string): AsyncGenerator<Uint8Array | string> {
  for (const part of parts) {
    // The name is for the server's errors to quote.
    const name = Buffer.from(basename(part.location)).toString('hex').replace(/../g, '%$&');
    yield `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename*=UTF-8''${name}\r\n`;
    yield `Content-Type: ${RDF_FORMATS[part.format].mediaType}\r\n\r\n`;
    yield* part.open();
    yield '\r\n';
  }
  yield `--${boundary}--\r\n`;
}

/** The last write's receipt, with the counts and warnings of both. */
function added(earlier: Receipt, later: Receipt): Receipt {
  const sum = (side: 'asserted' | 'inferred'): Receipt['asserted'] => ({
    added: earlier[side].added + later[side].added,
    removed: earlier[side].removed + later[side].removed,
  });
  const warnings = abridgeWarnings([...(earlier.warnings ?? []), ...(later.warnings ?? [])]);
  return {
    ...later,
    asserted: sum('asserted'),
    inferred: sum('inferred'),
    ...(warnings.length > 0 && { warnings }),
  };
}
