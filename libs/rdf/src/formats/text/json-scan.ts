import type { Position } from '../../errors.js';
import { quoted, type Warn } from '../../warnings.js';

/** A document may have a key of its own for each node. */
const MAX_PLACES = 10_000;
const COLON = /\s*:/y;

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - 1 - slashes] === '\\') slashes++;
    if (slashes % 2 === 0) return end + 1;
  }
}

/** Warns of what `JSON.parse` loses of a well-formed text, and gives the first place of each key. */
export function scanJson(text: string, warn: Warn): Map<string, Position> {
  const places = new Map<string, Position>();
  const objects: Set<string>[] = [];
  const tokens = /["{}\n]|-?\d[\d.eE+-]*/g;
  let [line, lineStart] = [1, 0];
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index } = match;
    const column = index - lineStart + 1;
    if (token === '\n') [line, lineStart] = [line + 1, index + 1];
    else if (token === '{') objects.push(new Set());
    else if (token === '}') objects.pop();
    else if (token === '"') {
      const end = (COLON.lastIndex = tokens.lastIndex = endOfString(text, index));
      if (!COLON.test(text)) continue;
      const written = text.slice(index + 1, end - 1);
      const key = written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written;
      const keys = objects[objects.length - 1];
      if (keys.has(key)) {
        const detail = `The key ${quoted(key)} is repeated in one object, and only its last value counts. Put the values in an array.`;
        warn({ code: 'repeated-key', detail, line, column });
      }
      keys.add(key);
      if (!places.has(key) && places.size < MAX_PLACES) places.set(key, { line, column });
    } else if (/^-?\d{16,}$/.test(token) && Number(token).toFixed(0) !== token) {
      const detail = `The number ${token.slice(0, 100)} has more digits than JSON keeps, and was rounded. Write it as {"@value": "…", "@type": "xsd:integer"}.`;
      warn({ code: 'rounded-number', detail, line, column });
    }
  }
  return places;
}
