import { createReadStream } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { documentLimits, fetchPolicy, type Config } from '#platform/config';
import {
  allowListFetcher,
  CorollaryError,
  decodeText,
  DEFAULT_GRAPH,
  formatOfFileName,
  INFERRED_GRAPH,
  RDF_FORMATS,
  readRdf,
  type ByteSource,
  type Fetcher,
  type QuadStore,
  type RdfFormat,
} from '#rdf';
import { includedUrls, parseRules, type RuleSet } from '#rete';
import { parseQuery, type Query } from '#sparql';
import { inFile } from '../failure.js';

const READ_BYTES = 1 << 20;

/** Reads the files that the command line names. `-` is stdin, and a file's URL is the base of its relative IRIs. */
export class Inputs {
  readonly fetch: Fetcher;
  /** Those that the data declares, for the output to use. */
  readonly prefixes: Record<string, string> = {};
  private documents = 0;

  constructor(private readonly config: Config) {
    this.fetch = allowListFetcher(fetchPolicy(config));
  }

  query(file: string): Promise<Query> {
    return inFile(file, async () => parseQuery(await decodeText(open(file)), { base: baseOf(file) }));
  }

  rules(file: string): Promise<RuleSet> {
    return inFile(file, async () => {
      const text = await decodeText(open(file));
      if (/\.n3$/i.test(file)) return parseRules(text, { syntax: 'n3', base: baseOf(file) });
      return parseRules(text, { base: baseOf(file), includes: await this.includesOf(text, dirname(file)) });
    });
  }

  load(store: QuadStore, file: string, given: RdfFormat | undefined): Promise<void> {
    const { dictionary } = store;
    const options = {
      base: baseOf(file),
      blankNodePrefix: `f${this.documents++}_`,
      fetch: this.fetch,
      limits: documentLimits(this.config),
      onPrefix: (prefix: string, iri: string): void => void (this.prefixes[prefix] ??= iri),
    };
    return inFile(file, () =>
      readRdf(
        open(file),
        { ...options, format: given ?? formatOf(file) },
        (subject, predicate, object, graph) => {
          const graphId = graph === '' ? DEFAULT_GRAPH : dictionary.intern(graph);
          // The deductions in an export are worked out afresh, not taken for facts.
          if (graphId === INFERRED_GRAPH) return;
          store.add(
            dictionary.intern(subject),
            dictionary.intern(predicate),
            dictionary.intern(object),
            graphId,
          );
        },
      ),
    );
  }

  /** A path, also in an included file, is relative to the folder of the rule file that the command line names. */
  private async includesOf(text: string, folder: string): Promise<Record<string, string>> {
    const includes = new Map<string, string>();
    const wanted = new Set(includedUrls(text));
    for (const url of wanted) {
      const included = await inFile(url, async () => decodeText(await this.openInclude(url, folder)));
      includes.set(url, included);
      for (const nested of includedUrls(included)) wanted.add(nested);
    }
    return Object.fromEntries(includes);
  }

  private async openInclude(url: string, folder: string): Promise<ByteSource> {
    if (!/^https?:/i.test(url))
      return open(
        resolve(folder, url.startsWith('file:///') ? fileURLToPath(url) : url.replace(/^file:/, '')),
      );
    const { ok, status, body } = await this.fetch(url);
    if (ok) return body ?? [];
    throw new CorollaryError('refused', 'fetch-failed', `The server answered ${status}.`);
  }
}

/** Opens the file only once it is read, so that its error has someone to go to. */
async function* open(file: string): AsyncGenerator<Uint8Array> {
  yield* file === '-' ? process.stdin : createReadStream(file, { highWaterMark: READ_BYTES });
}

function baseOf(file: string): string {
  return pathToFileURL(file).href;
}

function formatOf(file: string): RdfFormat {
  // TriG takes in Turtle and N-Triples too.
  const format = file === '-' ? 'trig' : formatOfFileName(file);
  if (format) return format;
  const extensions = Object.values(RDF_FORMATS).map(({ extensions: [usual] }) => `.${usual}`);
  const message = `The name does not tell the format. End it in one of ${extensions.join(', ')}, or give --input-format.`;
  throw new CorollaryError('invalid', 'unknown-format', message);
}
