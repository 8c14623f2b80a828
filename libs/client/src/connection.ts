// A dataset and its server. Each leads to the other, so they share a file.
import type { NamedNode, Term } from '@rdfjs/types';
import type {
  Candidate,
  CheckReport,
  DatasetInfo,
  Explanation,
  Proof,
  Receipt,
  RepairReport,
  RuleListing,
  Settings,
  Status,
  ValidationReport,
} from '#dataset/answers';
import { RDF_PATCH_MEDIA_TYPE } from '#rdf/portable';
import { patchText, type ChangeSource, type Quads } from './change.js';
import { followedChanges, pagedChanges, type ChangesOptions } from './changes.js';
import type { Commit, Rejection } from './commit.js';
import {
  checkWrite,
  Endpoint,
  queryFields,
  queryRequest,
  type EndpointUrls,
  type Writer,
} from './endpoint.js';
import { NotFoundError, shown, ValueError } from './errors.js';
import { Graph, type ViewOptions } from './graph.js';
import type { Download } from './http/download.js';
import type { Transport } from './http/transport.js';
import { Upload, type ContentSource } from './http/upload.js';
import { LiveQuery } from './live-query.js';
import type { Mapping } from './mapping/mapping.js';
import { Repository } from './mapping/repository.js';
import {
  CALL,
  checkOptions,
  checkSyntax,
  SAFEGUARDS,
  signalOf,
  SPARQL,
  warnOfOptions,
  withWarnings,
} from './option-checks.js';
import type { CallOptions, SparqlOptions, UploadOptions, WriteOptions } from './options.js';
import type { SparqlSource } from './sparql.js';
import { checkedText, iriOption, namedNode } from './terms.js';
import { transact, type Transaction, type TransactionOptions } from './transaction.js';
import { committingWriter, dryWriter } from './writers.js';

const CHANGES_OPTIONS = [
  ...CALL,
  'since',
  'follow',
  'subjects',
  'predicates',
  'graphs',
  'lines',
  'rejections',
];

function servicesOf(url: string): EndpointUrls {
  return { query: `${url}/sparql`, update: `${url}/update`, data: `${url}/data` };
}

/** A name as one segment of a path. A URL would resolve the dots away, escaped or not. */
function segment(name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new ValueError('invalid-name', `${shown(name)} can't be a name.`);
  return encodeURIComponent(name);
}

/** One dataset of a Corollary server. It holds no socket of its own, so there is nothing to close. */
export class Connection<Written = Receipt> extends Endpoint<Written> {
  readonly url: string;

  /** @internal */
  constructor(
    readonly server: Server,
    readonly name: string,
    transport: Transport,
    writerAt: (url: string) => Writer<Written>,
  ) {
    const url = `${server.url}/${segment(name)}`;
    super(transport, servicesOf(url), writerAt(url));
    this.url = url;
  }

  /** The same dataset, where each write keeps nothing and gives the commit that it would make. */
  dryRun(): Connection<Commit> {
    return new Connection(this.server, this.name, this.transport, () => dryWriter(this.transport));
  }

  /** Deletes and adds quads, as one transaction. */
  async write(change: ChangeSource | Quads, options: WriteOptions = {}): Promise<Written> {
    const warnings = checkWrite(options);
    const body = new Upload(
      patchText(change, (warning) => warnings.push(warning)),
      { mediaType: RDF_PATCH_MEDIA_TYPE },
    );
    return this.writer({ method: 'POST', url: `${this.url}/patch`, body }, options, warnings);
  }

  /** Writes what the work gathers, unless it throws. */
  async transaction(
    work: (transaction: Transaction) => unknown,
    options: TransactionOptions = {},
  ): Promise<Written> {
    const reader = (onRevision: (revision: number) => void): Endpoint<Written> =>
      new Endpoint(this.transport.observed(onRevision), servicesOf(this.url), this.writer);
    const warnings = checkOptions(options, {
      known: [...CALL, 'conditional', 'attempts'],
      decisive: [...SAFEGUARDS, 'conditional'],
    });
    const written = await transact(
      { reader, write: (change, writing) => this.write(change, writing) },
      work,
      options,
    );
    return withWarnings(written as Written & object, warnings);
  }

  /** A named graph, or the default graph as queries see it. */
  graph(name?: string | NamedNode, options: ViewOptions = {}): Graph<Written> {
    warnOfOptions(options, ['infer']);
    return new Graph(this, graphTerm(name), options);
  }

  /** Loads and saves objects. Deductions are left out unless `infer`, since saving would assert them. */
  objects<T extends object>(
    mapping: Mapping<T>,
    options: ViewOptions & { readonly graph?: string | NamedNode } = {},
  ): Repository<T, Written> {
    warnOfOptions(options, ['infer', 'graph'], ['graph']);
    return new Repository(this, mapping, graphTerm(options.graph), options.infer ?? false);
  }

  /** Each commit once, in order, through lost connections. */
  changes(options?: ChangesOptions & { readonly rejections?: false }): AsyncGenerator<Commit>;
  changes(options: ChangesOptions): AsyncGenerator<Commit | Rejection>;
  changes(options: ChangesOptions = {}): AsyncGenerator<Commit | Rejection> {
    warnOfOptions(options, CHANGES_OPTIONS);
    const url = `${this.url}/changes`;
    if (options.follow === false) return pagedChanges(this.transport, url, options);
    return followedChanges(
      this.transport,
      url,
      async ({ signal }) => (await this.info({ signal })).id,
      options,
    );
  }

  live<Variable extends string = string>(
    query: SparqlSource,
    options: SparqlOptions = {},
  ): LiveQuery<Variable> {
    warnOfOptions(options, SPARQL);
    const request = queryRequest(`${this.url}/live`, queryFields(query, options));
    return new LiveQuery(this.transport, { ...request, signal: options.signal });
  }

  /** A string is a term as in Turtle, such as `:Zeus`, or a bare IRI. */
  async explain(
    subject: Term | string,
    predicate: Term | string,
    object: Term | string,
    options: CallOptions = {},
  ): Promise<Explanation> {
    const signal = signalOf(options);
    const [s, p, o] = [subject, predicate, object].map((term) =>
      typeof term === 'string' ? term : checkedText(term),
    );
    try {
      const proof = await this.transport.json<Proof>({
        url: `${this.url}/explain`,
        query: { s, p, o },
        signal,
      });
      return { holds: true, proof };
    } catch (error) {
      if (!(error instanceof NotFoundError) || error.code !== 'triple-does-not-hold') throw error;
      const { triple, candidates } = error.problem;
      return { holds: false, triple: triple as string, candidates: candidates as Candidate[] };
    }
  }

  validate(options: CallOptions = {}): Promise<ValidationReport> {
    const signal = signalOf(options);
    return this.transport.json({ url: `${this.url}/validate`, signal });
  }

  /** Compares the dataset's streams, snapshots, records and deductions with each other. It needs the role `admin`. */
  check(options: CallOptions = {}): Promise<CheckReport> {
    return this.transport.json({ url: `${this.url}/$/check`, signal: signalOf(options) });
  }

  /** Mends what `check` finds. Writes wait or are refused meanwhile. */
  async repair(options: CallOptions = {}): Promise<RepairReport> {
    warnOfOptions(options, CALL, SAFEGUARDS);
    return this.transport.json({ method: 'POST', url: `${this.url}/$/repair`, signal: options.signal });
  }

  rules(options: CallOptions = {}): Promise<RuleListing> {
    const signal = signalOf(options);
    return this.transport.json({ url: `${this.url}/rules`, signal });
  }

  /** The names of the rule files. Unlike `rules`, it counts nothing. */
  async ruleFiles({ signal }: CallOptions = {}): Promise<string[]> {
    const { files } = await this.transport.json<RuleListing>({
      url: `${this.url}/rules?filesOnly=true`,
      signal,
    });
    return files.map(({ name }) => name);
  }

  /** The text of a rule file. */
  async getRules(name: string, options: CallOptions = {}): Promise<string> {
    const signal = signalOf(options);
    return this.transport.receive({ url: this.rulesUrl(name), signal }, (download) => download.text());
  }

  /** In Jena's syntax, unless the name ends in `.n3` or `syntax` says so. */
  async putRules(
    name: string,
    text: string | Uint8Array,
    options: WriteOptions & { readonly syntax?: 'jena' | 'n3' } = {},
  ): Promise<Written> {
    const body = new Upload(text, { mediaType: options.syntax === 'n3' ? 'text/n3' : 'text/plain' });
    return this.writer({ method: 'PUT', url: this.rulesUrl(name), body }, options, [
      ...checkWrite(options, ['syntax']),
      ...checkSyntax(options.syntax),
    ]);
  }

  async deleteRules(name: string, options: WriteOptions = {}): Promise<Written> {
    return this.writer({ method: 'DELETE', url: this.rulesUrl(name) }, options, checkWrite(options));
  }

  settings(options: CallOptions = {}): Promise<Settings> {
    const signal = signalOf(options);
    return this.transport.json({ url: `${this.url}/settings`, signal });
  }

  async changeSettings(settings: Partial<Settings>, options: WriteOptions = {}): Promise<Written> {
    const body = new Upload(JSON.stringify(settings), { mediaType: 'application/json' });
    return this.writer({ method: 'PATCH', url: `${this.url}/settings`, body }, options, checkWrite(options));
  }

  info(options?: CallOptions): Promise<DatasetInfo> {
    return this.server.describe(this.name, options);
  }

  status(options: CallOptions = {}): Promise<Status> {
    const signal = signalOf(options);
    return this.transport.json({ url: `${this.url}/status`, signal });
  }

  /** The revision of the last commit. */
  revision(options: CallOptions = {}): Promise<number> {
    const signal = signalOf(options);
    return this.transport.receive({ url: `${this.url}/settings`, signal }, async (download) => {
      await download.text();
      return download.revision ?? 0;
    });
  }

  /** All of the dataset as N-Quads, with its rules, settings and functions in comments. */
  backup(options: CallOptions = {}): Promise<Download> {
    const signal = signalOf(options);
    return this.transport.send({ url: `${this.url}/backup`, signal });
  }

  /** Makes the dataset what a backup holds, gzipped or not. */
  async restore(backup: ContentSource, options: UploadOptions = {}): Promise<Written> {
    const body = new Upload(backup, { onProgress: options.onProgress });
    return this.writer(
      { method: 'PUT', url: `${this.url}/backup`, body },
      options,
      checkWrite(options, ['onProgress']),
    );
  }

  private rulesUrl(name: string): string {
    return `${this.url}/rules/${segment(name)}`;
  }
}

function graphTerm(name: string | NamedNode | undefined): NamedNode | undefined {
  return name === undefined || name === 'default' ? undefined : namedNode(iriOption(name));
}

export interface RequestOptions extends CallOptions {
  /** `GET` by default. Only that is repeated. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: ContentSource;
}

type JsonDataset = Omit<DatasetInfo, 'state'> & { readonly 'ds.state': boolean };

function infoOf({ name, id, createdAt, 'ds.state': isActive }: JsonDataset): DatasetInfo {
  return { name, id, createdAt, state: isActive ? 'active' : 'offline' };
}

/** A Corollary server, with its datasets. */
export class Server {
  /** @internal */
  constructor(
    readonly url: string,
    private readonly transport: Transport,
  ) {}

  /** Sends nothing, so the dataset need not exist yet. */
  dataset(name: string): Connection {
    return new Connection(this, name, this.transport, (url) => committingWriter(this.transport, url));
  }

  async datasets(options: CallOptions = {}): Promise<DatasetInfo[]> {
    const signal = signalOf(options);
    const { datasets } = await this.transport.json<{ datasets: JsonDataset[] }>({
      url: this.datasetsUrl,
      signal,
    });
    return datasets.map(infoOf);
  }

  async describe(name: string, options: CallOptions = {}): Promise<DatasetInfo> {
    const signal = signalOf(options);
    return infoOf(await this.transport.json({ url: `${this.datasetsUrl}/${segment(name)}`, signal }));
  }

  /** Throws `ConflictError` if the name is taken. */
  async create(
    name: string,
    settings: Partial<Settings> = {},
    options: CallOptions = {},
  ): Promise<Connection> {
    warnOfOptions(options, CALL, ['dryRun']);
    const { signal } = options;
    const body = new Upload(JSON.stringify({ ...settings, name }), { mediaType: 'application/json' });
    await this.transport.json({ method: 'POST', url: this.datasetsUrl, body, signal });
    return this.dataset(name);
  }

  async delete(name: string, options: CallOptions = {}): Promise<void> {
    warnOfOptions(options, CALL, ['dryRun']);
    const { signal } = options;
    await (await this.request(`/$/datasets/${segment(name)}`, { method: 'DELETE', signal })).text();
  }

  /** For a route that has no method here. The path starts with `/`, and may have a query string. */
  async request(path: string, options: RequestOptions = {}): Promise<Download> {
    warnOfOptions(options, [...CALL, 'method', 'headers', 'body'], ['dryRun', 'method', 'body']);
    const { body } = options;
    if (!path.startsWith('/'))
      throw new ValueError('invalid-url', `The path ${shown(path)} must start with /.`);
    const upload = body === undefined ? undefined : new Upload(body, {});
    return this.transport.send({ ...options, url: this.url + path, body: upload });
  }

  private get datasetsUrl(): string {
    return `${this.url}/$/datasets`;
  }
}
