import {
  AccessError,
  connectServer,
  ResponseError,
  type ConnectOptions,
  type Server,
  type Violation,
} from '#client';
import { Cell } from '../state/cell.js';
import { requireRole, role, token, type Role } from '../state/session.js';

export interface Problem {
  readonly detail: string;
  readonly status?: number;
  readonly code?: string;
  readonly line?: number;
  readonly column?: number;
  readonly violations?: readonly Violation[];
}

/** Counts this page's writes, so that what they may have changed is loaded again at once. */
export const writes = new Cell(0);

/** The console's own address, so a proxy may put both under a path. The user decides what to try again. */
export function serverWith(options: ConnectOptions): Server {
  return connectServer(new URL('.', location.href), { token: () => token.value, retries: 0, ...options });
}

export const server = serverWith({
  async fetch(url, init) {
    const response = await fetch(url, init);
    // The server's tokens have changed since the user signed in.
    if (response.status === 401) role.value = await roleOf(token.value);
    return response;
  },
});

export async function getJson<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
  const download = await server.request(path, { headers: { accept: 'application/json' }, signal });
  return (await download.json()) as Answer;
}

export async function roleOf(candidate: string): Promise<Role> {
  const download = await serverWith({ token: candidate }).request('/$/access');
  return ((await download.json()) as { role: Role }).role;
}

/** Asks for a token first, where the write needs one. */
export async function writing<Result>(needed: Role, write: () => Promise<Result>): Promise<Result> {
  await requireRole(needed);
  const result = await write();
  writes.value++;
  return result;
}

export function problemOf(error: unknown): Problem {
  if (error instanceof AccessError && error.status === 401) return { detail: 'Sign in, and try again.' };
  if (error instanceof ResponseError) return error.problem;
  return { detail: error instanceof Error ? error.message : String(error) };
}
