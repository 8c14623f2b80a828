import type {
  Candidate,
  Connection,
  Download,
  Proof,
  Receipt,
  RuleListing,
  Settings,
  Status,
  Violation,
} from '#client';
import { RDF_FORMATS, termText } from '#rdf/portable';
import { requireRole } from '../state/session.js';
import { abridged, MAX_LINES, type Change, type Commit, type Rejection } from './changes.js';
import { getJson, server, serverWith, writing } from './connection.js';
import { fetchWithProgress } from './progress.js';
import { rowOf, tableOf, type Delta, type Table } from './tables.js';

export interface RuleFile {
  readonly name: string;
  readonly syntax: 'jena' | 'n3';
  readonly text: string;
}

export type Hierarchy = 'classes' | 'properties';

type Relatives = Record<'parents' | 'children' | 'descendants' | 'equivalents', readonly string[]> & {
  readonly declaredProperties?: readonly string[];
};

interface RecordCounts {
  readonly records: number;
  readonly activities: number;
  readonly types: readonly { readonly type: string | null; readonly records: number }[];
}

interface QueryOptions {
  readonly signal: AbortSignal;
  readonly infer?: boolean;
  /** In rows. */
  readonly limit?: number;
}

const TOPS = { classes: 'owl:Thing', properties: 'owl:topObjectProperty' };

async function blobOf(download: Download): Promise<Blob> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  for await (const chunk of download) parts.push(chunk.slice());
  return new Blob(parts);
}

/** One dataset, with terms as N-Triples text. */
export class DatasetApi {
  private readonly connection: Connection;

  constructor(readonly name: string) {
    this.connection = server.dataset(name);
  }

  get url(): string {
    return this.connection.url;
  }

  status(signal: AbortSignal): Promise<Status> {
    return this.connection.status({ signal });
  }

  recordCounts(signal: AbortSignal): Promise<RecordCounts> {
    return getJson(`/${this.name}/dashboard`, signal);
  }

  /** Without an IRI, the top, which has all the others below it. */
  hierarchy(kind: Hierarchy, signal: AbortSignal, iri?: string): Promise<Relatives> {
    const node = iri === undefined ? TOPS[kind] : `<${iri}>`;
    return getJson(`/${this.name}/schema/${kind}?iri=${encodeURIComponent(node)}`, signal);
  }

  async select(query: string, { limit, ...options }: QueryOptions): Promise<Table> {
    const results = await this.connection.select(query, options).open();
    return tableOf(results.variables, results, (row) => rowOf(row, results.variables), limit);
  }

  construct(query: string, { limit, ...options }: QueryOptions): Promise<Table> {
    const places = ['subject', 'predicate', 'object'] as const;
    const quads = this.connection.construct(query, options);
    return tableOf(places, quads, (quad) => places.map((place) => termText(quad[place])), limit);
  }

  ask(query: string, { signal, infer }: QueryOptions): Promise<boolean> {
    return this.connection.ask(query, { signal, infer });
  }

  /** The whole result, and then each change of it. */
  async *live(query: string, { signal, infer }: QueryOptions): AsyncGenerator<Table | Delta> {
    const live = this.connection.live(query, { signal, infer });
    let isFirst = true;
    for await (const delta of live) {
      const { variables } = live;
      const [added, removed] = [delta.added, delta.removed].map((rows) =>
        rows.map((row) => rowOf(row, variables)),
      );
      yield isFirst ? { variables, rows: added, isCut: false } : { revision: delta.revision, added, removed };
      isFirst = false;
    }
  }

  async result(query: string, accept: string, { signal, infer }: QueryOptions): Promise<Blob> {
    return blobOf(await this.connection.query(query, { signal, infer, accept }));
  }

  async download(infer: boolean, signal: AbortSignal): Promise<Blob> {
    return blobOf(await this.connection.download({ infer, signal, accept: RDF_FORMATS.trig.mediaType }));
  }

  async explain(
    [subject, predicate, object]: readonly string[],
    signal: AbortSignal,
  ): Promise<Proof | { triple: string; candidates: readonly Candidate[] }> {
    const explanation = await this.connection.explain(subject, predicate, object, { signal });
    return explanation.holds ? explanation.proof : explanation;
  }

  async violations(signal: AbortSignal): Promise<readonly Violation[]> {
    return (await this.connection.validate({ signal })).violations;
  }

  async *changes(since: number, signal: AbortSignal): AsyncGenerator<Commit | Rejection> {
    for await (const outcome of this.connection.changes({
      since,
      signal,
      rejections: true,
      lines: MAX_LINES,
    }))
      yield 'problem' in outcome ? outcome : abridged(outcome);
  }

  upload(file: File, graph: string, onProgress: (share: number) => void): Promise<Receipt> {
    const connection = serverWith({ fetch: fetchWithProgress(onProgress), retries: 2 }).dataset(this.name);
    return writing('write', () => connection.load(file, { graph: graph || undefined }));
  }

  update(text: string, infer: boolean): Promise<Receipt> {
    return writing('write', () => this.connection.update(text, { infer }));
  }

  async tryUpdate(text: string, signal: AbortSignal): Promise<Change> {
    await requireRole('write');
    return abridged(await this.connection.dryRun().update(text, { signal }));
  }

  rules(signal: AbortSignal): Promise<RuleListing> {
    return this.connection.rules({ signal });
  }

  async ruleFiles(signal: AbortSignal): Promise<RuleFile[]> {
    const { files } = await getJson<RuleListing>(`/${this.name}/rules?filesOnly=true`, signal);
    const withText = files.map(async ({ name, syntax }) => ({
      name,
      syntax,
      text: await this.connection.getRules(name, { signal }),
    }));
    return Promise.all(withText);
  }

  putRules({ name, text, syntax }: RuleFile): Promise<Receipt> {
    return writing('admin', () => this.connection.putRules(name, text, { syntax }));
  }

  async tryRules({ name, text, syntax }: RuleFile, signal: AbortSignal): Promise<Change> {
    await requireRole('admin');
    return abridged(await this.connection.dryRun().putRules(name, text, { syntax, signal }));
  }

  deleteRules(name: string): Promise<Receipt> {
    return writing('admin', () => this.connection.deleteRules(name));
  }

  settings(signal: AbortSignal): Promise<Settings> {
    return this.connection.settings({ signal });
  }

  changeSettings(settings: Partial<Settings>): Promise<Receipt> {
    return writing('admin', () => this.connection.changeSettings(settings));
  }
}
