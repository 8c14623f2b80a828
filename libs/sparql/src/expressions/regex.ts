/** Regular expressions on RE2, which never backtracks: a match costs at most the text times the pattern. */
import { LRUCache } from 'lru-cache';
import type * as Re2 from 're2js';
import { CorollaryError } from '#rdf';
import { lazy, require } from '../lazy.js';

export type Regex = Re2.RE2JS;

/** Texts, and the numbers of the groups that stand between them. */
type Replacement = readonly (string | number)[];

/** A test, or a replacement of every match. */
export interface RegexJob {
  readonly regex: Regex;
  readonly text: string;
  readonly replacement?: Replacement;
}

const re2 = lazy(() => (require('re2js') as typeof Re2).RE2JS);

const MAX_PATTERN_LENGTH = 20_000;
const MAX_PROGRAM_SIZE = 50_000;
const CACHED_PATTERNS = 64;
const cache = new LRUCache<string, Regex>({ max: CACHED_PATTERNS });

/** Compiles a pattern with XPath's flags (`smixq`), or throws a `CorollaryError` that says what is wrong. */
export function compileRegex(pattern: string, flags = ''): Regex {
  if (!/^[smixq]*$/.test(flags))
    throw invalidRegex(pattern, `its flags "${flags}" are not among s, m, i, x and q`);
  const key = `${flags}/${pattern}`;
  let regex = cache.get(key);
  if (!regex) cache.set(key, (regex = compile(pattern, flags)));
  return regex;
}

function compile(pattern: string, flags: string): Regex {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw unsupportedRegex(pattern, `is longer than ${MAX_PATTERN_LENGTH} characters. Split it`);
  }
  const RE2JS = re2();
  const options =
    (flags.includes('i') ? RE2JS.CASE_INSENSITIVE : 0) |
    (flags.includes('s') ? RE2JS.DOTALL : 0) |
    (flags.includes('m') ? RE2JS.MULTILINE : 0);
  const source = flags.includes('q') ? RE2JS.quote(pattern) : translated(pattern, flags.includes('x'));
  if (writtenOutSize(source) > MAX_PROGRAM_SIZE)
    throw unsupportedRegex(pattern, 'repeats too much. Lower its counts');
  try {
    return RE2JS.compile(source, options);
  } catch (cause) {
    if (/\(\?(?:<?[=!]|>)|\\[1-9]|[*+?}]\+|\d{4}\}/.test(pattern)) {
      const advice = 'has a back-reference, a look-around, a possessive match or a count above 1000';
      throw unsupportedRegex(pattern, `${advice}, which can't be matched in linear time. Rewrite it without`);
    }
    throw invalidRegex(pattern, (cause as Error).message);
  }
}

/** About how many atoms a pattern has with its counts written out. Compiling takes that long, and can't be stopped. */
function writtenOutSize(pattern: string): number {
  const enclosing: number[] = [];
  let size = 0;
  let atom = 0;
  for (const [token, count] of pattern.matchAll(
    /\\[xpP]\{\w*\}|\\.|\[(?:\\.|[^\\\]])*\]|\{(?:\d+,)?(\d+),?\}|./gs,
  )) {
    if (token === '(') {
      enclosing.push(size);
      size = 0;
    } else if (token === ')') {
      atom = size;
      size += enclosing.pop() ?? 0;
    } else if (count) size += atom * Number(count);
    else size += atom = 1;
  }
  return size;
}

/** Spells `\uXXXX` as RE2 does, and for the `x` flag drops the white space outside classes. */
function translated(pattern: string, dropsSpace: boolean): string {
  let inClass = false;
  return pattern.replace(/\\u([0-9a-fA-F]{4})|\\.|[[\] \t\r\n]/gs, (found, hex: string | undefined) => {
    if (hex) return `\\x{${hex}}`;
    if (found === '[' || found === ']') inClass = found === '[';
    else if (found.length > 1) return found;
    else if (dropsSpace && !inClass) return '';
    return found;
  });
}

function invalidRegex(pattern: string, reason: string): CorollaryError {
  const message = `The regular expression "${pattern.slice(0, 80)}" is not valid: ${reason}.`;
  return new CorollaryError('invalid', 'invalid-regex', message);
}

function unsupportedRegex(pattern: string, advice: string): CorollaryError {
  const message = `The regular expression "${pattern.slice(0, 80)}" ${advice}.`;
  return new CorollaryError('invalid', 'unsupported-regex', message);
}

/** As in Jena, only the first match may be empty. The regex thread runs this function's source, so it must stand alone. */
export function runRegex({ regex, text, replacement }: RegexJob): string | boolean {
  if (replacement === undefined) return regex.test(text);
  const matcher = regex.matcher(text);
  let result = '';
  let end = 0;
  for (let isFirst = true; matcher.find(); isFirst = false) {
    if (!isFirst && matcher.start() === matcher.end()) continue;
    result += text.slice(end, matcher.start());
    for (const part of replacement) result += typeof part === 'string' ? part : (matcher.group(part) ?? '');
    end = matcher.end();
  }
  return result + text.slice(end);
}

/** About the most steps that a job can take. A replacement may search the rest of the text for each match. */
export function regexCost({ regex, text, replacement }: RegexJob): number {
  const search = text.length * regex.programSize();
  return replacement === undefined ? search : (search / 8 + replacement.length) * text.length;
}

/** Reads XPath's replacement text, or gives nothing if it is malformed. A group that the pattern lacks is empty. */
export function parseReplacement(template: string, regex: Regex): Replacement | undefined {
  if (/[\\$]/.test(template.replace(/\\[\\$]|\$\d/g, ''))) return undefined;
  return template.split(/(\\[\\$]|\$\d+)/).flatMap((part) => {
    if (!part.startsWith('$')) return part.startsWith('\\') ? part[1] : part;
    let end = 2;
    while (end < part.length && Number(part.slice(1, end + 1)) <= regex.groupCount()) end++;
    const group = Number(part.slice(1, end));
    return [group <= regex.groupCount() ? group : '', part.slice(end)];
  });
}
