import { shown, ValueError } from '../errors.js';
import type { ConnectOptions } from '../options.js';
import { Digest, parseChallenges } from './digest.js';

export function checkHeaderValue(what: string, value: string): string {
  if (/^[!-~]([ -~]*[!-~])?$/.test(value)) return value;
  throw new ValueError('invalid-header', `${what} must be printable ASCII, with no space at either end.`);
}

export function httpUrl(url: string | URL): URL {
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  if (parsed?.protocol === 'http:' || parsed?.protocol === 'https:') return parsed;
  const visible = String(url).replace(/[^/]*@/, '');
  throw new ValueError(
    'invalid-url',
    `${shown(visible)} is not an HTTP URL. Start it with http:// or https://.`,
  );
}

/** Gives each request its `Authorization`, and remembers the last challenge so that there is seldom another. */
export class Credentials {
  private method: 'basic' | Digest | undefined;
  private readonly username: string | undefined;
  private readonly password: string;

  constructor(
    private readonly options: ConnectOptions,
    url: URL,
  ) {
    const hasUserInfo = url.username !== '' || url.password !== '';
    this.username =
      options.username ??
      (hasUserInfo || options.password !== undefined ? decodeURIComponent(url.username) : undefined);
    this.password = options.password ?? decodeURIComponent(url.password);
    if (options.scheme === 'basic') this.method = 'basic';
  }

  /** Whether the next request may have to be sent twice. */
  get expectsChallenge(): boolean {
    return this.username !== undefined && this.method !== 'basic';
  }

  async authorization(method: string, url: URL): Promise<string | undefined> {
    const { username, password, options } = this;
    const token = typeof options.token === 'function' ? await options.token() : options.token;
    if (token) return `Bearer ${checkHeaderValue('A token', token)}`;
    if (username === undefined || this.method === undefined) return undefined;
    if (this.method !== 'basic') return this.method.authorization(username, password, method, url);
    return `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`${username}:${password}`)))}`;
  }

  /** Says whether the request is worth sending again. */
  takeChallenge(response: Response): boolean {
    if (response.status !== 401 || this.username === undefined || this.options.scheme === 'basic')
      return false;
    const challenges = parseChallenges(response.headers.get('www-authenticate') ?? '');
    const mayUseBasic =
      this.options.scheme !== 'digest' && challenges.some(({ scheme }) => scheme === 'basic');
    this.method = Digest.choose(challenges) ?? (mayUseBasic ? 'basic' : undefined);
    return this.method !== undefined;
  }
}
