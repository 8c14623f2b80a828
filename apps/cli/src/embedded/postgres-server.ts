/**
 * Serves PGlite, which is one Postgres session, to many connections.
 *
 * A connection has the session to itself from its first message until Postgres is idle again: to the end of the
 * query, or of the transaction. Taking turns by the message, as pglite-socket does, lets one client's Parse replace
 * another's before its Bind arrives, and gives wrong answers once a parameter is larger than a packet.
 * https://www.postgresql.org/docs/current/protocol-message-formats.html
 */
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import type { PGlite } from '@electric-sql/pglite';

const PROTOCOL_MAJOR = 3;
const ENCRYPTION_REQUESTS = [80877103, 80877104];
const MAX_STARTUP_LENGTH = 10_000;
const TERMINATE = 'X'.charCodeAt(0);
const SYNC = Buffer.from('S\0\0\0\x04');
const READY_AND_IDLE = Buffer.from('Z\0\0\0\x05I');
const SIMPLE_QUERY = 'Q'.charCodeAt(0);

/** A client that is paused in the middle of a transaction would otherwise block all the others. */
const MAX_IDLE_TURN_MS = 30_000;

export interface PostgresServer {
  /** Ends the connections, and rolls back what they left open. */
  close(): Promise<void>;
}

/** @param onFailure Called when the engine itself fails, after which it can't be used. */
export async function servePostgres(
  engine: PGlite,
  port: number,
  onFailure: (error: unknown) => void,
): Promise<PostgresServer> {
  const turns = new Turns();
  const connections = new Map<Socket, Promise<void>>();
  const server = createServer({ noDelay: true }, (socket) => {
    const served = serve(socket, engine, turns).catch(onFailure);
    connections.set(socket, served);
    void served.then(() => connections.delete(socket));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    async close() {
      server.close();
      for (const socket of connections.keys()) socket.destroy();
      await Promise.all(connections.values());
    },
  };
}

class Turns {
  private last = Promise.resolve();

  /** Waits for the earlier turns, and returns the function that ends this one. */
  take(): Promise<() => void> {
    return new Promise((begin) => {
      this.last = this.last.then(() => new Promise<void>(begin));
    });
  }
}

async function serve(socket: Socket, engine: PGlite, turns: Turns): Promise<void> {
  let endTurn: (() => void) | undefined;
  socket.on('timeout', () => socket.destroy()).on('error', () => socket.destroy());
  for await (const message of messages(socket)) {
    if (message[0] === TERMINATE) break;
    endTurn ??= await turns.take();
    const answer = Buffer.from(await engine.execProtocolRaw(message));
    socket.write(answer);
    if (answer.subarray(-READY_AND_IDLE.length).equals(READY_AND_IDLE) && endsExchange(message)) {
      endTurn();
      endTurn = undefined;
    }
    socket.setTimeout(endTurn ? MAX_IDLE_TURN_MS : 0);
  }
  socket.destroy();
  if (!endTurn) return;
  await engine.execProtocolRaw(SYNC);
  await engine.exec('ROLLBACK');
  endTurn();
}

/** The startup message, which begins with a zero, a simple query, or a Sync. */
function endsExchange(message: Buffer): boolean {
  return message[0] === 0 || message[0] === SIMPLE_QUERY || message[0] === SYNC[0];
}

/** The client's messages, until it hangs up or turns out not to speak the protocol. */
async function* messages(socket: Socket): AsyncGenerator<Buffer> {
  let chunks: Buffer[] = [];
  let [held, needed] = [0, 0];
  let started = false;
  try {
    for await (const chunk of socket as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      held += chunk.length;
      if (held < needed) continue;
      let bytes = Buffer.concat(chunks);
      while (bytes.length >= (needed = started ? 5 : 8)) {
        // Only the first message has no type byte before its length.
        needed = started ? 1 + bytes.readUInt32BE(1) : bytes.readUInt32BE(0);
        if (started ? needed < 5 : needed < 8 || needed > MAX_STARTUP_LENGTH) return;
        if (bytes.length < needed) break;
        const message = bytes.subarray(0, needed);
        bytes = bytes.subarray(needed);
        if (!started && ENCRYPTION_REQUESTS.includes(message.readUInt32BE(4))) {
          socket.write('N');
          continue;
        }
        if (!started && message.readUInt16BE(4) !== PROTOCOL_MAJOR) return;
        started = true;
        yield message;
      }
      [chunks, held] = [[bytes], bytes.length];
    }
  } catch {
    // A connection that breaks ends like one that is closed.
  }
}
