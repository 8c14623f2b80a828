import { bytesToHex } from '@noble/hashes/utils.js';

/** Unlike `randomUUID`, this also works on a page that is not served over HTTPS. */
export function randomId(): string {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
}
