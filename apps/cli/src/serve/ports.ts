import { connect, createServer, type AddressInfo, type Server } from 'node:net';
import { portTaken } from '#platform/config';
import { CorollaryError } from '#rdf';

/** Checks and picks ports. Each is held until `release`, so that no two picks are the same. */
export class PortReservations {
  private readonly servers: Server[] = [];

  /** @param port 0 for any free one. */
  async reserve(port = 0, host = '127.0.0.1', flag = '--port'): Promise<number> {
    const server = createServer((socket) => socket.destroy());
    try {
      await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      if (code === 'EADDRINUSE') throw portTaken(port, flag);
      throw new CorollaryError(
        'invalid',
        'invalid-configuration',
        `Can't listen on ${host}:${port}: ${message}.`,
        { cause },
      );
    }
    this.servers.push(server);
    return (server.address() as AddressInfo).port;
  }

  async release(): Promise<void> {
    await Promise.all(
      this.servers.splice(0).map((server) => new Promise((resolve) => server.close(resolve))),
    );
  }
}

export function acceptsConnections(port: number, host = '127.0.0.1'): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, host, () => {
      socket.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
}
