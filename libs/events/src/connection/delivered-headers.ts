import type { Msg } from '@nats-io/transport-node';
import type { HeaderLists } from './message.js';

/** Private fields of the NATS client, which is why package.json pins its version. Without them, its parser is used. */
interface Internals {
  readonly _rdata?: Uint8Array;
  readonly _msg?: { readonly hdr?: number };
}

const WELL_FORMED = /^NATS\/1\.0\r\n(?:[!-9;-~]+:[^\r\n]*\r\n){0,100}\r\n$/;

/** The client's own parser searches all the earlier headers for each new one, which costs more than a small commit. */
export function deliveredHeaders(delivery: Msg): HeaderLists | undefined {
  const { _rdata: bytes, _msg: { hdr: length = 0 } = {} } = delivery as Internals;
  const text = bytes && length > 0 ? Buffer.from(bytes.buffer, bytes.byteOffset, length).toString() : '';
  if (!WELL_FORMED.test(text)) return delivery.headers;
  return text
    .split('\r\n')
    .slice(1, -2)
    .map((line) => {
      const colon = line.indexOf(':');
      return [line.slice(0, colon), [line.slice(colon + 1).trim()]];
    });
}
