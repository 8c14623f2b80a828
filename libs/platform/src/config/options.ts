import { CorollaryError } from '#rdf';
import { z } from 'zod';
import { isLoopback } from './addresses.js';

export const ROLES = ['read', 'write', 'admin'] as const;
/** Each role may do what those before it may. */
export type Role = (typeof ROLES)[number];

export const SERVICES = ['ingest', 'reasoner', 'query', 'ontology'] as const;
export type ServiceName = (typeof SERVICES)[number];

const SIZE_UNITS: Partial<Record<string, number>> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
/** Node's timers count milliseconds in 31 bits. */
const MAX_TIMER_SECONDS = 2_000_000;

const text = z.string();
const list = text.transform((value) => value.split(',').flatMap((item) => item.trim() || []));
const number = text.transform(Number).pipe(z.number('expected a number'));
const count = number.pipe(z.int().positive());
const seconds = number.pipe(z.number().positive());
const timer = seconds.pipe(z.number().max(MAX_TIMER_SECONDS));
const port = number.pipe(z.int().min(0).max(65535));
const httpUrl = z.url({ protocol: /^https?$/, error: 'expected an HTTP URL' });
const serverUrl = httpUrl.transform((url) => url.replace(/\/+$/, ''));
const size = text
  .transform((value) => {
    const match = /^(\d+(?:\.\d+)?) *([kmgt]?)i?b?$/i.exec(value);
    return match ? Math.round(Number(match[1]) * (SIZE_UNITS[match[2].toLowerCase()] ?? 1)) : NaN;
  })
  .pipe(z.number('expected a size, such as 500000, 64MB or 2GB').positive());
const token = text
  .regex(/^(read|write|admin):./, 'expected role:token, with the role read, write or admin')
  .transform((entry) => ({
    role: entry.slice(0, entry.indexOf(':')) as Role,
    token: entry.slice(entry.indexOf(':') + 1),
  }));

interface Option<T> {
  readonly schema: z.ZodType<T, string>;
  readonly description: string;
  readonly fallback?: string;
  /** Whether an error must not quote the value. */
  readonly isSecret?: boolean;
}

function option<T>(schema: z.ZodType<T, string>, fallback: string, description: string): Option<T> {
  return { schema, fallback, description };
}

function optional<T>(schema: z.ZodType<T, string>, description: string): Option<T | undefined> {
  return { schema, description };
}

function secret<T>(option: Option<T>): Option<T> {
  return { ...option, isSecret: true };
}

/** Every setting of a process. Each is a flag and a variable: `natsPort` is `--nats-port` and `COROLLARY_NATS_PORT`. */
export const OPTIONS = {
  host: option(text, '127.0.0.1', 'The address to listen on. Any but loopback needs tokens.'),
  port: option(port, '3030', 'The HTTP port; 0 picks a free one.'),
  publicUrl: optional(serverUrl, 'The URL at which clients reach the server, where a proxy stands in front.'),
  data: option(text, 'corollary-data', 'The folder of the embedded servers.'),
  natsPort: option(port, '4222', 'The port of the embedded NATS server; 0 picks a free one.'),
  natsHost: option(
    text,
    '127.0.0.1',
    'The address of the embedded NATS server. Any but loopback needs its token.',
  ),
  natsToken: secret(optional(text, 'A token that the embedded NATS server demands of every client.')),
  example: option(z.stringbool(), 'false', 'Whether to load an example dataset on the first run.'),
  nats: secret(optional(text, 'NATS servers, with commas between. A URL may hold user:password@ or token@.')),
  natsCredentials: optional(text, 'A NATS credentials file.'),
  natsCa: optional(text, "A PEM file of the authority that signed the NATS servers' certificates."),
  natsCert: optional(text, 'A PEM client certificate for NATS.'),
  natsKey: optional(text, 'The PEM key of that certificate.'),
  natsDomain: optional(
    text.regex(/^[\w-]+$/, 'expected letters, digits, _ and -'),
    'The JetStream domain, for a connection through a leaf node.',
  ),
  natsReplicas: option(count.pipe(z.number().max(5)), '1', 'How many NATS servers hold each new stream.'),
  database: secret(optional(text, 'A Postgres URL.')),
  registryFile: optional(text, 'A JSON file of ontologies and documents to register at start-up.'),
  queryUrl: option(serverUrl, 'http://127.0.0.1:3031', 'Where ingest reaches the query service.'),
  ontologyUrl: option(serverUrl, 'http://127.0.0.1:3033', 'Where ingest reaches the ontology service.'),
  drainDelay: option(
    number.pipe(z.number().min(0).max(3600)),
    '0',
    'Seconds that a service serves on after SIGTERM while it reports not ready.',
  ),
  instance: optional(text, 'A name unique to this reasoner; by default its host name and port.'),

  tokens: secret(option(list.pipe(z.array(token)), '', 'Access tokens, as role:token with commas between.')),
  publicRead: option(z.stringbool(), 'false', 'Whether reads need no token.'),
  allowedHosts: option(
    list,
    '',
    'Host names that requests may use, besides loopback ones and the public URL.',
  ),
  corsOrigins: option(list, '', 'Origins whose pages may call the API, or *.'),
  fetchAllow: option(
    list.pipe(z.array(httpUrl)),
    '',
    'URL prefixes that SERVICE, LOAD, contexts and includes may reach.',
  ),
  fetchTimeout: option(timer, '60', 'Seconds that a fetch may take.'),

  idempotencyWindow: option(seconds, '600', "Seconds for which a new dataset remembers a write's key."),
  retention: option(seconds, '604800', 'Seconds for which the log keeps what snapshots have passed.'),
  snapshotAfter: option(
    size,
    '8MB',
    "A snapshot is due when the log has grown by this and by the last one's size.",
  ),

  maxBodySize: option(size, '2GB', 'The largest write, as sent.'),
  maxDecompressedSize: option(size, '8GB', 'The largest write or fetched document, after decompression.'),
  maxTextSize: option(size, '128MB', 'The largest update, rule file or JSON body.'),
  maxQuerySize: option(size, '8MB', 'The largest body of a query. Parsing one holds up its replica.'),
  maxLiteralLength: option(count, '16777216', 'The most characters in a literal.'),
  maxNesting: option(count, '256', 'The deepest nesting in RDF, JSON, SPARQL and rules.'),
  natsFolder: optional(
    text,
    'A folder on the disk of NATS, for ingest to watch. `serve` sets it for its embedded server.',
  ),
  minFreeDisk: option(size, '64MB', 'With less free on that disk, writes get 507.'),
  maxDatasets: option(count, '256', 'The most datasets.'),
  maxFeeds: option(count, '1000', 'The most event streams open on one query replica.'),
  maxBacklog: option(count, '10000', 'The most writes of a dataset that may await an outcome; past it, 429.'),
  writeWait: option(timer, '600', 'Seconds that a request waits for the reasoner.'),
  queryTimeout: option(timer, '60', 'The most seconds that a query may take.'),
  queryMemory: option(size, '512MB', 'The most memory that one query or update may hold.'),

  logLevel: option(z.enum(['error', 'warn', 'info', 'debug']), 'info', 'error, warn, info or debug.'),
  logFormat: optional(z.enum(['text', 'json']), 'text or json; by default text on a terminal.'),
};

export type OptionName = keyof typeof OPTIONS;

export type Config = {
  readonly [Name in OptionName]: (typeof OPTIONS)[Name] extends Option<infer T> ? T : never;
};

/** Values as they were typed. */
export type RawConfig = Partial<Record<OptionName, string>>;

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

export function flagOf(name: OptionName): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: OptionName): string {
  return `COROLLARY_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** A flag wins over a variable. An empty variable counts as unset. */
export function rawConfig(flags: RawConfig, environment: NodeJS.ProcessEnv): RawConfig {
  const entries = OPTION_NAMES.map((name) => [
    name,
    flags[name] ?? (environment[variableOf(name)] || undefined),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as RawConfig;
}

export function parseConfig(raw: RawConfig): Config {
  const config = Object.fromEntries(
    OPTION_NAMES.map((name) => [name, parseOption(name, raw[name])]),
  ) as Config;
  if (!isLoopback(config.host) && config.tokens.length === 0) {
    const message = `Listening on ${config.host} would let anyone in. Set COROLLARY_TOKENS, such as admin:<a long random text>, or use 127.0.0.1.`;
    throw new CorollaryError('invalid', 'invalid-configuration', message);
  }
  if (!isLoopback(config.natsHost) && config.natsToken === undefined) {
    const message = `NATS on ${config.natsHost} would let anyone in. Set ${variableOf('natsToken')}, or use 127.0.0.1.`;
    throw new CorollaryError('invalid', 'invalid-configuration', message);
  }
  return config;
}

function parseOption(name: OptionName, given: string | undefined): unknown {
  const { schema, fallback, isSecret }: Option<unknown> = OPTIONS[name];
  const value = given ?? fallback;
  if (value === undefined) return undefined;
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const subject = `${flagOf(name)} (${variableOf(name)})${isSecret ? '' : ` is ${JSON.stringify(value)}`}`;
  const message = `${subject}: ${result.error.issues[0].message}.`;
  throw new CorollaryError('invalid', 'invalid-configuration', message);
}
