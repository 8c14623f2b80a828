/** Regular expressions on RE2, which never backtracks: a match costs at most the text times the pattern. */
import type * as Re2 from 're2js';
import { CorollaryError } from '#rdf';
import { lazy, require } from '../lazy.js';

export type Regex = Re2.RE2JS;

/** A test, or a replacement of every match. The replacement is in Java's syntax. */
export interface RegexJob {
  readonly regex: Regex;
  readonly text: string;
  readonly replacement?: string;
}

const re2 = lazy(() => (require('re2js') as typeof Re2).RE2JS);

const MAX_PATTERN_LENGTH = 20_000;
const MAX_PROGRAM_SIZE = 100_000;
const CACHED_PATTERNS = 64;
const cache = new Map<string, Regex>();

/** Compiles a pattern with XPath's flags (`smixq`), or throws a `CorollaryError` that says what is wrong. */
export function compileRegex(pattern: string, flags = ''): Regex {
  if (!/^[smixq]*$/.test(flags))
    throw invalidRegex(pattern, `its flags "${flags}" are not among s, m, i, x and q`);
  const key = `${flags}/${pattern}`;
  let regex = cache.get(key);
  if (!regex) {
    regex = compile(pattern, flags);
    if (cache.size === CACHED_PATTERNS) cache.clear();
    cache.set(key, regex);
  }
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
  let regex;
  try {
    regex = RE2JS.compile(source, options);
  } catch (cause) {
    if (/\(\?(?:<?[=!]|>)|\\[1-9]|[*+?}]\+|\d{4}\}/.test(pattern)) {
      const advice = 'has a back-reference, a look-around, a possessive match or a count above 1000';
      throw unsupportedRegex(pattern, `${advice}, which can't be matched in linear time. Rewrite it without`);
    }
    throw invalidRegex(pattern, (cause as Error).message);
  }
  if (regex.programSize() > MAX_PROGRAM_SIZE)
    throw unsupportedRegex(pattern, 'repeats too much. Lower its counts');
  return regex;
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

export function runRegex({ regex, text, replacement }: RegexJob): string | boolean {
  return replacement === undefined ? regex.test(text) : regex.matcher(text).replaceAll(replacement, true);
}

/** The most steps that a job can take. A replacement may search the rest of the text for each match. */
export function regexCost({ regex, text, replacement }: RegexJob): number {
  const search = text.length * regex.programSize();
  return replacement === undefined ? search : (search / 8 + replacement.length) * text.length;
}

/** XPath's replacement text in Java's syntax, or nothing if it is malformed. A missing group is empty. */
export function javaReplacement(replacement: string, regex: Regex, isLiteral: boolean): string | undefined {
  if (isLiteral) return replacement.replace(/[\\$]/g, '\\$&');
  if (/[\\$]/.test(replacement.replace(/\\[\\$]|\$\d/g, ''))) return undefined;
  return replacement.replace(/\\[\\$]|\$(\d+)|\d/g, (found, digits: string | undefined) => {
    if (digits === undefined) return found.length === 1 ? `\\${found}` : found;
    let length = 1;
    while (length < digits.length && Number(digits.slice(0, length + 1)) <= regex.groupCount()) length++;
    const group = Number(digits.slice(0, length));
    return (group <= regex.groupCount() ? `$${group}` : '') + digits.slice(length).replace(/\d/g, '\\$&');
  });
}
