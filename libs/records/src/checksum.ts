/**
 * A record's checksum is the SHA-256 of what Python's `json.dumps(document, sort_keys=True)` prints. Clients of LOD
 * Gateway work it out for themselves, so it can never change.
 */
import { createHash } from 'node:crypto';
import { isJsonObject, type Json } from '#rdf';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** @param text Valid JSON. */
export function checksumOf(text: string): string {
  // Each string and number becomes a string with a mark, since parsing would round a long number and make 1.0 a 1.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  return createHash('sha256')
    .update(dump(JSON.parse(marked) as Json))
    .digest('hex');
}

function dump(value: Json): string {
  if (typeof value === 'string')
    return value.startsWith('s') ? dumpString(value.slice(1)) : dumpNumber(value.slice(1));
  if (Array.isArray(value)) return `[${value.map(dump).join(', ')}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort((left, right) => Buffer.from(left).compare(Buffer.from(right)));
  return `{${keys.map((key) => `${dump(key)}: ${dump(value[key])}`).join(', ')}}`;
}

function dumpString(text: string): string {
  return JSON.stringify(text).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function dumpNumber(literal: string): string {
  if (/^-?\d+$/.test(literal)) return literal === '-0' ? '0' : literal;
  const value = Number(literal);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16)
    return value.toExponential().replace(/(e[+-])(\d)$/, '$10$2');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}
