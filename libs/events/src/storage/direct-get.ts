import type { Msg } from '@nats-io/transport-node';
import type { Bus } from '../connection/bus.js';

export interface DirectMessage {
  readonly data: Uint8Array;
  readonly sequence: number;
}

const TIMEOUT_MS = 2000;

/**
 * The next message of a subject, from any server that has the stream. That saves the base64 of the leader's answer.
 * Nothing means only that this way failed.
 *
 * @param isUntrusted Whether publishers write to the stream. The library parses a reply's headers while it reads the
 *   socket, and drops the connection for ones that it can't read. A plain subscription leaves that to us.
 */
export async function directNext(
  bus: Bus,
  stream: string,
  subject: string,
  after: number,
  isUntrusted: boolean,
): Promise<DirectMessage | undefined> {
  const address = `${bus.apiPrefix}.DIRECT.GET.${stream}`;
  const request = JSON.stringify({ seq: after + 1, next_by_subj: subject });
  try {
    const { data, headers } = await (isUntrusted
      ? plainRequest(bus, address, request)
      : bus.connection.request(address, request, { timeout: TIMEOUT_MS }));
    const sequence = Number(headers?.last('Nats-Sequence'));
    return !headers?.code && sequence > after ? { data, sequence } : undefined;
  } catch {
    return undefined;
  }
}

function plainRequest(bus: Bus, subject: string, request: string): Promise<Msg> {
  return new Promise((resolve, reject) => {
    const reply = bus.newInbox();
    const subscription = bus.connection.subscribe(reply, {
      timeout: TIMEOUT_MS,
      callback: (error, message) => {
        subscription.unsubscribe();
        if (error) reject(error);
        else resolve(message);
      },
    });
    bus.connection.publish(subject, request, { reply });
  });
}
