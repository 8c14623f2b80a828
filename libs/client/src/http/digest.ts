/** https://www.rfc-editor.org/rfc/rfc7616 */
import { md5 } from '@noble/hashes/legacy.js';
import { sha256, sha512_256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { randomId } from '../random-id.js';

export interface Challenge {
  /** Lower-case, as are the parameters' names. */
  readonly scheme: string;
  readonly parameters: Map<string, string>;
}

/** The strongest first. */
const HASHES = new Map<string, (bytes: Uint8Array) => Uint8Array>([
  ['SHA-512-256', sha512_256],
  ['SHA-256', sha256],
  ['MD5', md5],
]);

const hashNameOf = ({ parameters }: Challenge): string =>
  (parameters.get('algorithm') ?? 'MD5').toUpperCase().replace(/-SESS$/, '');

export function parseChallenges(header: string): Challenge[] {
  const challenges: Challenge[] = [];
  for (const match of header.matchAll(/([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g)) {
    const name = match[1].toLowerCase();
    const value = match.at(2)?.replace(/\\(.)/g, '$1') ?? match.at(3);
    if (value === undefined) challenges.push({ scheme: name, parameters: new Map() });
    else challenges.at(-1)?.parameters.set(name, value);
  }
  return challenges;
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Answers one challenge, any number of times. */
export class Digest {
  private count = 0;

  private constructor(
    private readonly challenge: ReadonlyMap<string, string>,
    private readonly hash: (text: string) => string,
  ) {}

  static choose(challenges: readonly Challenge[]): Digest | undefined {
    const usable = challenges.filter(
      ({ scheme, parameters }) =>
        scheme === 'digest' && /(^|,)\s*auth\s*(,|$)/.test(parameters.get('qop') ?? 'auth'),
    );
    for (const [name, hash] of HASHES) {
      const found = usable.find((challenge) => hashNameOf(challenge) === name);
      if (found) return new Digest(found.parameters, (text) => bytesToHex(hash(utf8ToBytes(text))));
    }
    return undefined;
  }

  authorization(username: string, password: string, method: string, url: URL): string {
    const { challenge, hash } = this;
    const [realm = '', nonce = '', algorithm, opaque] = ['realm', 'nonce', 'algorithm', 'opaque'].map(
      (name) => challenge.get(name),
    );
    const uri = url.pathname + url.search;
    const [count, cnonce] = [(++this.count).toString(16).padStart(8, '0'), randomId()];
    let secret = hash(`${username}:${realm}:${password}`);
    if (/-sess$/i.test(algorithm ?? '')) secret = hash(`${secret}:${nonce}:${cnonce}`);
    const freshness = challenge.has('qop') ? `${nonce}:${count}:${cnonce}:auth` : nonce;
    const response = hash(`${secret}:${freshness}:${hash(`${method}:${uri}`)}`);
    const fields = [
      /^[ -~]*$/.test(username)
        ? `username=${quoted(username)}`
        : `username*=UTF-8''${encodeURIComponent(username)}`,
      ...Object.entries({ realm, nonce, uri, response }).map(([name, value]) => `${name}=${quoted(value)}`),
      algorithm && `algorithm=${algorithm}`,
      opaque !== undefined && `opaque=${quoted(opaque)}`,
      challenge.has('qop') && `qop=auth, nc=${count}, cnonce="${cnonce}"`,
    ];
    return `Digest ${fields.filter(Boolean).join(', ')}`;
  }
}
