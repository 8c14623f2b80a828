// The message that describes an object. Publishers write these too, with any client, so nothing in one is trusted.
// https://github.com/nats-io/nats-architecture-and-design/blob/main/adr/ADR-20.md
import { z } from 'zod';

const DIGEST_PREFIX = 'SHA-256=';
/** Its encoding has to fit into a subject. */
export const MAX_NAME_BYTES = 2048;

const count = z.int().nonnegative();

const recordSchema = z.object({
  /** The last token of its chunks' subject. */
  nuid: z.string().regex(/^[^\s.*>\p{Cc}]{1,256}$/u),
  size: count.default(0),
  chunks: count.default(0),
  digest: z.string().regex(/^SHA-256=[\w+/-]{43}=?$/i),
  metadata: z.record(z.string(), z.string()).nullish().catch(undefined),
});

export type ObjectRecord = z.infer<typeof recordSchema>;

/** A record, or what is wrong with it, as words that follow the object's name. */
export function parseRecord(text: string): ObjectRecord | { readonly flaw: string; readonly nuid?: string } {
  let value: { deleted?: unknown; nuid?: unknown; options?: { link?: unknown } } | null;
  try {
    value = JSON.parse(text) as typeof value;
  } catch {
    return { flaw: 'has a description that is not JSON' };
  }
  if (value?.deleted === true) return { flaw: 'was deleted' };
  if (value?.options?.link) return { flaw: 'is a link to another' };
  const result = recordSchema.safeParse(value);
  if (result.success) return result.data;
  const field = String(result.error.issues[0].path.at(0) ?? 'description');
  return { flaw: `has no valid ${field}`, nuid: recordSchema.shape.nuid.safeParse(value?.nuid).data };
}

export function digestText(sha256: Buffer): string {
  return DIGEST_PREFIX + padded(sha256.toString('base64url'));
}

export function digestBytes({ digest }: ObjectRecord): Buffer {
  return Buffer.from(digest.slice(DIGEST_PREFIX.length), 'base64url');
}

/** The ways in which clients spell a name in a subject, the standard one first. nats.js encodes it as Latin-1. */
export function nameTokens(name: string): string[] {
  const encodings = /^[\0-\xff]*$/.test(name) ? (['utf8', 'latin1'] as const) : (['utf8'] as const);
  const bare = encodings.map((encoding) => Buffer.from(name, encoding).toString('base64url'));
  return [...new Set([...bare.map(padded), ...bare])];
}

export function nameOfToken(token: string): string {
  const bytes = Buffer.from(token, 'base64url');
  const name = bytes.toString();
  return Buffer.from(name).equals(bytes) ? name : bytes.toString('latin1');
}

function padded(base64: string): string {
  return base64.padEnd(Math.ceil(base64.length / 4) * 4, '=');
}
