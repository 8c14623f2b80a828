// A TCP proxy on loopback that stands for the wire from one process to one NATS server.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { connect as connectTls, TLSSocket } from 'node:tls';

/** A `silent` cut holds everything back until it heals, as TCP would. A `reset` ends every connection. */
export type Manner = 'silent' | 'reset';

/** Is shown each chunk of one connection. To drop the connection, it says how many of the bytes still pass. */
export type Tap = (chunk: Buffer, direction: 'up' | 'down') => number | undefined;

export class Link {
  private manner?: Manner;
  private readonly sockets = new Set<Socket>();
  private readonly held: (() => void)[] = [];
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));

  /** @param tls The server's certificate. With it the link ends TLS on both sides, so that taps can read. */
  constructor(
    readonly from: string,
    readonly to: string,
    private readonly target: number,
    private readonly newTap: () => Tap = () => () => undefined,
    private readonly tls?: { cert: string; key: string },
  ) {}

  get port(): number {
    return this.server.address().port;
  }

  get isInUse() {
    return this.sockets.size > 0;
  }

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  cut(manner: Manner) {
    this.manner = manner;
    if (manner === 'reset') for (const socket of this.sockets) reset(socket);
  }

  heal() {
    this.manner = undefined;
    for (const deliver of this.held.splice(0)) deliver();
  }

  close() {
    this.cut('reset');
    this.server.close();
  }

  private whenOpen(deliver: () => void) {
    if (this.manner === 'silent') this.held.push(deliver);
    else deliver();
  }

  private track(socket: Socket) {
    this.sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => this.sockets.delete(socket));
  }

  private accept(client: Socket) {
    this.track(client);
    if (this.manner === 'reset') return reset(client);
    this.whenOpen(() => {
      if (client.destroyed) return;
      const server = this.track(connect({ port: this.target, host: '127.0.0.1', noDelay: true }));
      if (this.tls) this.joinAfterGreeting(client, server);
      else this.join(client, server);
    });
  }

  /** NATS greets in the clear, and the client then begins TLS. */
  private joinAfterGreeting(client: Socket, server: Socket) {
    const [cert, key] = [readFileSync(this.tls.cert), readFileSync(this.tls.key)];
    const giveUp = () => this.whenOpen(() => client.destroy());
    server.once('close', giveUp).once('data', (greeting) =>
      this.whenOpen(() => {
        server.off('close', giveUp);
        if (client.destroyed || server.destroyed) return [client, server].forEach(reset);
        client.write(greeting);
        this.join(
          new TLSSocket(client, { isServer: true, cert, key }),
          connectTls({ socket: server, ca: cert, servername: 'localhost' }),
        );
      }),
    );
  }

  private join(client: Socket, server: Socket) {
    const tap = this.newTap();
    let isDropped = false;
    const forward = (source: Socket, sink: Socket, direction: 'up' | 'down') => {
      const deliver = (chunk: Buffer) => {
        if (isDropped) return;
        const passing = tap(chunk, direction);
        sink.write(chunk.subarray(0, passing));
        if (passing === undefined) return;
        isDropped = true;
        source.destroy();
      };
      source.on('data', (chunk) => this.whenOpen(() => deliver(chunk)));
      source.on('error', () => undefined).on('close', () => this.whenOpen(() => sink.destroySoon()));
    };
    forward(client, server, 'up');
    forward(server, client, 'down');
  }
}

function reset(socket: Socket) {
  if (socket.connecting || socket.destroyed || socket.writableEnded) socket.destroy();
  else socket.resetAndDestroy();
}
