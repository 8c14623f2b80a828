import { once } from 'node:events';
import { dirname } from 'node:path';
import { PassThrough } from 'node:stream';
import { documentLimits, fetchPolicy, parseConfig, rawConfig } from '#platform/config';
import {
  allowListFetcher,
  CorollaryError,
  decodeText,
  formatOfMediaType,
  isAbsoluteIri,
  RDF_FORMATS,
  readRdf,
  type QuadSink,
  type TextQuad,
} from '#rdf';
import { includedUrls } from '#rete';
import { parseColumns } from '../conll/columns.js';
import { ConllReader } from '../conll/reader.js';
import { CONLL_PREFIXES } from '../conll/vocabulary.js';
import { inFile, warningInFile } from '../failure.js';
import type { Progress } from '../terminal/progress.js';
import { formatOfFile, unknownInputFormat, type DataFormat } from './formats.js';
import { download, isUrl, locate, open, urlOf } from './open.js';

export interface InputOptions {
  readonly inputFormat?: DataFormat;
  readonly columns?: string;
  readonly base?: string;
}

const ACCEPT_RDF = Object.values(RDF_FORMATS)
  .map(({ mediaType }) => mediaType)
  .join(', ');

/** Reads the data and the rules that a command names. Unless told otherwise, a file's URL is the base of its IRIs. */
export class Inputs {
  private readonly config = parseConfig({ ...rawConfig({}, process.env), host: undefined });
  readonly fetch = allowListFetcher(fetchPolicy(this.config));
  /** Those that the data declares, for the output to use. */
  readonly prefixes: Record<string, string> = {};
  /** The names of CoNLL's columns, as given or as last read. */
  columns: readonly string[] | undefined;

  private readonly conll: ConllReader;
  private documentCount = 0;

  constructor(private readonly options: InputOptions) {
    const { base, columns } = options;
    if (base !== undefined && !isAbsoluteIri(base))
      throw new CorollaryError(
        'invalid',
        'invalid-iri',
        `--base must be an absolute IRI, not ${JSON.stringify(base)}.`,
      );
    this.columns = columns === undefined ? undefined : parseColumns(columns);
    this.conll = new ConllReader(this.columns);
  }

  /** Nothing for a URL, whose answer tells. TriG, the format of stdin, takes in Turtle and N-Triples too. */
  formatOf(location: string): DataFormat | undefined {
    const format = this.options.inputFormat ?? (location === '-' ? 'trig' : formatOfFile(location));
    if (format ?? isUrl(location)) return format;
    throw unknownInputFormat();
  }

  /** @param pace Sees the bytes on their way to the parser. */
  read(
    location: string,
    sink: QuadSink,
    pace: (bytes: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
    base = this.options.base ?? urlOf(location),
  ): Promise<void> {
    return warningInFile(location, async (onWarning) => {
      const { bytes, mediaType } = await this.open(location, ACCEPT_RDF);
      const format = this.formatOf(location) ?? formatOfMediaType(mediaType);
      if (!format) throw unknownInputFormat();
      const limits = documentLimits(this.config);
      const onPrefix = (prefix: string, iri: string): void => void (this.prefixes[prefix] ??= iri);
      if (format !== 'conll') {
        const blankNodePrefix = `f${this.documentCount++}_`;
        return readRdf(
          pace(bytes),
          { format, base, blankNodePrefix, fetch: this.fetch, limits, onPrefix, onWarning },
          sink,
        );
      }
      const namespace = /[#/:]$/.test(base) ? base : `${base}#`;
      for (const [prefix, iri] of Object.entries({ '': namespace, ...CONLL_PREFIXES })) onPrefix(prefix, iri);
      this.columns = this.conll.read(await decodeText(pace(bytes), { limits }), namespace, sink);
    });
  }

  /** The quads of the files in batches, read no faster than they are taken. */
  batches(
    locations: readonly string[],
    progress?: Progress,
    baseOf?: (location: string) => string,
  ): AsyncIterable<TextQuad[]> {
    const batches = new PassThrough({ objectMode: true, highWaterMark: 1 });
    const quads: TextQuad[] = [];
    async function* pace(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of progress?.counting(bytes) ?? bytes) {
        if (quads.length > 0 && !batches.write(quads.splice(0))) await once(batches, 'drain');
        yield chunk;
      }
    }
    const readAll = async (): Promise<void> => {
      for (const location of locations)
        await this.read(location, (...quad) => quads.push(quad), pace, baseOf?.(location));
      batches.end(quads);
    };
    readAll().catch((error: unknown) => batches.destroy(error as Error));
    // The error waits in the stream until that is read.
    return batches.on('error', () => undefined);
  }

  text(location: string): Promise<string> {
    return inFile(location, async () => decodeText((await this.open(location)).bytes));
  }

  /** The files that a rule file includes. A path, also in one of those, is relative to the first file's folder. */
  async includesOf(file: string, text: string): Promise<Record<string, string>> {
    const includes = new Map<string, string>();
    const wanted = new Set(includedUrls(text));
    for (const url of wanted) {
      const included = await this.text(isUrl(file) ? new URL(url, file).href : locate(url, dirname(file)));
      includes.set(url, included);
      for (const nested of includedUrls(included)) wanted.add(nested);
    }
    return Object.fromEntries(includes);
  }

  private async open(location: string, accept?: string): ReturnType<typeof download> {
    return isUrl(location)
      ? download(location, this.fetch, accept)
      : { bytes: open(location), mediaType: '' };
  }
}
