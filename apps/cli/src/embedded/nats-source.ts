export const EXECUTABLE = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';

/** A place to get a nats-server from. */
export interface NatsSource {
  readonly description: string;
  /** Where in the cache its binary is kept. */
  readonly folder: string;
  /** Unpacks the binary somewhere in `scratch`, and returns its path. */
  fetch(scratch: string): Promise<string>;
}
