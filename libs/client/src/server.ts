import type { DatasetInfo, Settings } from './answers.js';
import { Connection, segment } from './connection.js';
import { shown, ValueError } from './errors.js';
import type { Download } from './http/download.js';
import { Transport, withoutUserInfo } from './http/transport.js';
import { Upload, type ContentSource } from './http/upload.js';
import { CALL, signalOf, warnOfOptions } from './option-checks.js';
import type { CallOptions, ConnectOptions } from './options.js';
import { committingWriter } from './writers.js';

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

const bareUrl = (url: string | URL): string => withoutUserInfo(url).replace(/\/*(\?.*)?$/, '');

/** @param url Such as `http://localhost:3030`. */
export function connectServer(url: string | URL, options: ConnectOptions = {}): Server {
  return new Server(bareUrl(url), Transport.to(url, options));
}

/** @param url A dataset's, such as `http://localhost:3030/shop`. */
export function connect(url: string | URL, options: ConnectOptions = {}): Connection {
  const bare = bareUrl(url);
  if (new URL(bare).pathname === '/')
    throw new ValueError(
      'invalid-url',
      `${bare} names no dataset. Add one, as in ${bare}/shop, or use connectServer.`,
    );
  const slash = bare.lastIndexOf('/');
  return new Server(bare.slice(0, slash), Transport.to(url, options)).dataset(bare.slice(slash + 1));
}
