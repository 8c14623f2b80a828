import { isUtf8 } from 'node:buffer';
import { CorollaryError } from '#rdf';

export const FORM_MEDIA_TYPE = 'application/x-www-form-urlencoded';

/** Parses a query string or a form, and refuses the bytes that `URLSearchParams` would turn into U+FFFD. */
export function parseForm(text: string): URLSearchParams {
  for (const [escapes] of text.matchAll(/(?:%[89a-f][0-9a-f])+/gi)) {
    if (isUtf8(Buffer.from(escapes.replaceAll('%', ''), 'hex'))) continue;
    const message = `The parameters hold ${escapes.slice(0, 24)}, which is not UTF-8. Encode text as UTF-8 before escaping it.`;
    throw new CorollaryError('invalid', 'invalid-encoding', message);
  }
  return new URLSearchParams(text);
}

/** The value of a parameter that may be given once at most. */
export function single(parameters: URLSearchParams, name: string): string | undefined {
  const values = parameters.getAll(name);
  if (values.length <= 1) return values.at(0);
  throw new CorollaryError('invalid', 'repeated-parameter', `Give the parameter "${name}" only once.`);
}

export function invalidParameter(message: string): CorollaryError {
  return new CorollaryError('invalid', 'invalid-parameter', message);
}

/** `?name` alone means true. */
export function flag(parameters: URLSearchParams, name: string, fallback: boolean): boolean {
  const value = single(parameters, name)?.toLowerCase();
  if (value === undefined) return fallback;
  if (value === '' || value === 'true' || value === 'false') return value !== 'false';
  throw invalidParameter(`The parameter "${name}" must be true or false.`);
}
