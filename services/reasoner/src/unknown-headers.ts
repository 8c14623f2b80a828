import { Header, type Message } from '#events';

const KNOWN = new Set(Object.values(Header).map((name) => name.toLowerCase()));

/** Those that were plainly meant for us. */
export function unknownHeaders({ headerNames }: Message): string[] | undefined {
  let unknown: string[] | undefined;
  for (const name of headerNames)
    if ((name.startsWith('corollary') || name === 'idempotency-key') && !KNOWN.has(name))
      (unknown ??= []).push(name);
  return unknown;
}
