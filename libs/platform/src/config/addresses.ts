import { CorollaryError } from '#rdf';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** The URL at which this machine reaches a server that listens on `host`. */
export function localUrl(host: string, port: number): string {
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

export function portTaken(port: number, flag: string): CorollaryError {
  const message = `Port ${port} is already in use. Stop what listens there, or choose another with ${flag}.`;
  return new CorollaryError('conflict', 'port-taken', message);
}
