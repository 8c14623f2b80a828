import { Server, type Connection } from './connection.js';
import { ValueError } from './errors.js';
import { Transport, withoutUserInfo } from './http/transport.js';
import type { ConnectOptions } from './options.js';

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
