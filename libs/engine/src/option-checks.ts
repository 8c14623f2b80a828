// A program in plain JavaScript has no compiler to catch a misspelling.
import { checkOptions, SAFEGUARDS, warnOfOptions } from '#client/internal';
import {
  CorollaryError,
  formatOfFileName,
  formatOfMediaType,
  nameAdvice,
  quoted,
  RDF_FORMATS,
  type RdfFormat,
  type Warning,
} from '#rdf';
import type { EngineOptions, ReadOptions, Settings } from './options.js';

export const SETTINGS = ['regime', 'trivia', 'unionDefaultGraph', 'validation', 'maxDerived', 'maxSeconds'];
const SETUP = ['rules', 'builtins', 'prefixes', 'base', 'clock', 'print', 'fetchAllow'];
/** Without these, other things are deduced, or a guard is missing. */
const DECISIVE = ['regime', 'rules', 'unionDefaultGraph', 'validation'];
const CHOICES = { regime: ['none', 'rdfs', 'owl-rl'], validation: ['none', 'valid', 'clean'] };

export const READ_OPTIONS = ['infer', 'signal'];

function checkChoices(settings: Settings): void {
  for (const name of ['regime', 'validation'] as const) {
    const value = settings[name];
    if (value === undefined || CHOICES[name].includes(value)) continue;
    const message = `"${name}" is ${JSON.stringify(value)}. Use one of ${CHOICES[name].join(', ')}.`;
    throw new CorollaryError('invalid', 'invalid-settings', message);
  }
}

export function checkEngineOptions(options: EngineOptions): void {
  if (typeof options !== 'object') throw notAnObject();
  warnOfOptions(options, [...SETTINGS, ...SETUP], DECISIVE);
  checkChoices(options);
  const parts = ['inputs', 'outputs', 'evaluate'];
  // A builtin may be an object with state of its own.
  for (const builtin of Object.values(options.builtins ?? {}))
    checkOptions(builtin, { known: parts, decisive: ['inputs'] });
}

export function checkSettings(settings: Settings): Warning[] {
  if (typeof settings !== 'object') throw notAnObject();
  const given = Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : [name]));
  if (given.length > 0 && !given.some((name) => SETTINGS.includes(name))) {
    const advice = SETUP.includes(given[0]) ? 'Give it to the constructor.' : nameAdvice(given[0], SETTINGS);
    throw new CorollaryError('invalid', 'unknown-option', `${quoted(given[0])} is not a setting. ${advice}`);
  }
  checkChoices(settings);
  return checkOptions(settings, {
    known: SETTINGS,
    decisive: DECISIVE.filter((name) => SETTINGS.includes(name)),
  });
}

function notAnObject(): CorollaryError {
  return new CorollaryError(
    'invalid',
    'invalid-settings',
    "Give the settings as an object, such as { regime: 'rdfs' }.",
  );
}

export function checkWriteOptions(
  options: unknown,
  known: readonly string[] = [],
  decisive: readonly string[] = [],
): Warning[] {
  return checkOptions(options, { known, decisive: [...SAFEGUARDS, ...decisive] });
}

export function readOptions(options: ReadOptions = {}): ReadOptions {
  warnOfOptions(options, READ_OPTIONS);
  return options;
}

/** A format by its name, its media type or its extension. */
export function formatNamed(name: unknown): RdfFormat {
  const text = String(name).toLowerCase();
  const plain = text.replace(/[-/ ]/g, '');
  const formats = Object.keys(RDF_FORMATS);
  const format = formats.includes(plain)
    ? (plain as RdfFormat)
    : (formatOfMediaType(text) ?? formatOfFileName(`file.${text}`));
  if (format) return format;
  throw new CorollaryError(
    'unsupported',
    'unknown-format',
    `${quoted(String(name))} is not an RDF format. ${nameAdvice(text, formats)}`,
  );
}
