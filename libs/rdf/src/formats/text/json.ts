import { CorollaryError } from '../../errors.js';
import { nestedTooDeeply, withDefaultLimits, type ReadLimits } from '../limits.js';
import { positionAt } from './position.js';

export type Json = string | number | boolean | null | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `JSON.parse` with a limit on nesting, and errors that give the line. */
export function parseJson(text: string, limits?: Partial<ReadLimits>): Json {
  checkNesting(text, withDefaultLimits(limits));
  try {
    return JSON.parse(text) as Json;
  } catch (cause) {
    const reason = (cause as SyntaxError).message.replace(
      /(?: in JSON)? at position.*|, (?:\.\.\.)?".*/s,
      '',
    );
    throw new CorollaryError('invalid', 'bad-json', `This is not valid JSON: ${reason}.`, {
      ...positionAt(text, faultOffset(text, cause)),
      cause,
    });
  }
}

/** One text for each value. https://www.rfc-editor.org/rfc/rfc8785 */
export function canonicalJson(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key])}`);
  return `{${members.join(',')}}`;
}

function checkNesting(text: string, limits: ReadLimits): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > limits.maxNesting) {
      throw nestedTooDeeply(limits, positionAt(text, at));
    }
  }
}

function isUnexpectedToken(error: unknown): boolean {
  return (error as SyntaxError).message.startsWith('Unexpected token');
}

function faultOffset(text: string, error: unknown): number {
  if (!isUnexpectedToken(error)) {
    return Number(/at position (\d+)/.exec((error as SyntaxError).message)?.[1] ?? text.length);
  }
  // V8 gives no position for an unexpected token: it ends the shortest prefix that fails in the same way.
  let [low, high] = [0, text.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    try {
      JSON.parse(text.slice(0, middle));
      low = middle;
    } catch (prefixError) {
      if (isUnexpectedToken(prefixError)) high = middle;
      else low = middle;
    }
  }
  return low;
}
