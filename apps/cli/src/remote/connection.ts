import { ConflictError, connectServer, NotFoundError, type Connection } from '#client';
import { CorollaryError, declaredPrefixes, type Prefixes } from '#rdf';

export interface ClientOptions {
  readonly url: string;
  readonly token?: string;
  readonly json?: boolean;
}

/** Enough for a blip. Someone at a terminal wants to hear soon that no server runs. */
const RETRIES = 2;

/** After these failures, a write may yet take effect. */
const UNCERTAIN = new Set(['unreachable', 'response-cut', 'service-unavailable', 'write-pending']);

export function connectTo(dataset: string, { url, token }: ClientOptions): Connection {
  return connectServer(url, { token, retries: RETRIES }).dataset(dataset);
}

/** Says whether the dataset is new. One that exists takes no more than a reader's token. */
export async function ensureDataset(connection: Connection): Promise<boolean> {
  try {
    await connection.status();
    return false;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
  }
  try {
    await connection.server.create(connection.name);
    return true;
  } catch (error) {
    if (error instanceof ConflictError) return false;
    throw error;
  }
}

/** Creates the dataset if it is missing, and removes it again if the work is then refused. */
export async function intoDataset<Result>(
  connection: Connection,
  work: (isNew: boolean) => Promise<Result>,
): Promise<Result> {
  const isNew = await ensureDataset(connection);
  try {
    return await work(isNew);
  } catch (error) {
    const mayBeStored = error instanceof CorollaryError && UNCERTAIN.has(error.code);
    if (isNew && !mayBeStored) await connection.server.delete(connection.name).catch(() => undefined);
    throw error;
  }
}

/** The registered prefixes. They only shorten what is shown, so a failure to get them is none of the command's. */
export async function registeredPrefixes({ server }: Connection): Promise<Prefixes> {
  const signal = AbortSignal.timeout(2000);
  const request = server.request('/$/prefixes', { headers: { accept: 'application/json' }, signal });
  return request.then((download) => download.json() as Promise<Prefixes>).catch(() => ({}));
}

/** Those too that the dataset's rule files declare, in whose terms its proofs are best read. */
export async function rulePrefixes(connection: Connection): Promise<Prefixes> {
  const [registered, files] = await Promise.all([registeredPrefixes(connection), connection.ruleFiles()]);
  const texts = await Promise.all(files.map((name) => connection.getRules(name)));
  return { ...registered, ...declaredPrefixes(texts.join('\n')) };
}
