import { CorollaryError, nameAdvice, quoted } from '#rdf';
import { ZodObject, type core, type ZodType } from 'zod';

function describeUnknownKey(issue: core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys' || !(issue.inst instanceof ZodObject)) return undefined;
  const [key] = issue.keys;
  return `${quoted(key)} is unknown. ${nameAdvice(key, Object.keys(issue.inst.shape))}`;
}

/** Checks a user's value against a schema, and names the first field that is wrong. */
export function checkShape<T>(schema: ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value, { error: describeUnknownKey });
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt key is also a missing one, and the spelling is the cause.
  const { path, message } = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const place = path.length === 0 ? what : `"${path.join('.')}" in ${what}`;
  throw new CorollaryError(
    'invalid',
    'invalid-field',
    `Correct ${place}: ${message.replace(/(?<![.?])$/, '.')}`,
  );
}
