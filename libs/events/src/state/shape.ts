import { CorollaryError } from '#rdf';
import type { ZodType } from 'zod';

/** Checks a user's value against a schema, and names the first field that is wrong. */
export function checkShape<T>(schema: ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const place = path.length === 0 ? what : `"${path.join('.')}" in ${what}`;
  throw new CorollaryError('invalid', 'invalid-field', `Correct ${place}: ${message}.`);
}
