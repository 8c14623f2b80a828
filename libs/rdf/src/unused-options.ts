/**
 * What becomes of an option that a call does not use, on every door. It is a warning, unless going on without it
 * would do harm or nothing: then the call is refused.
 */
import { CorollaryError } from './errors.js';
import { isMisspelling, nearestName, plainName } from './spelling.js';
import { quoted, type Warning } from './warnings.js';

export interface OptionRules {
  /** Such as `option` or `parameter`. */
  readonly noun: string;
  /** Those that the call uses. */
  readonly known: readonly string[];
  /** Those that mean something to other calls. */
  readonly foreign?: readonly string[];
  /** Those without which the call must not go on, if they were meant. Some may be foreign. */
  readonly decisive?: readonly string[];
}

/** What other libraries, and our other doors, call the same thing. */
const SYNONYMS = [
  ['dryrun', 'preview', 'simulate', 'validateonly'],
  ['ifrevision', 'expectedrevision'],
  ['parameters', 'params', 'bindings'],
  ['mediatype', 'contenttype', 'format', 'syntax'],
  ['replace', 'overwrite'],
  ['add', 'insert'],
  ['delete', 'remove', 'removed'],
  ['defaultgraphuri', 'usinggraphuri'],
];

/** Also `graphName` for `graph`, `dry` for `dryRun` and `revision` for `ifRevision`. */
function isVariant(given: string, known: string): boolean {
  const [left, right] = [plainName(given), plainName(known)];
  return (
    (right.length >= 3 && (left.startsWith(right) || left.endsWith(right))) ||
    (left.length >= 3 && right.startsWith(left)) ||
    (left.length >= 8 && right.endsWith(left)) ||
    SYNONYMS.some((group) => group.includes(left) && group.includes(right))
  );
}

/** The known name that was probably meant. */
export function intendedName(given: string, known: readonly string[]): string | undefined {
  const misspelt = known.filter((name) => isMisspelling(given, name));
  return nearestName(given, misspelt.length > 0 ? misspelt : known.filter((name) => isVariant(given, name)));
}

/** The way out, for a name that is none of the known ones. */
export function nameAdvice(given: string, known: readonly string[]): string {
  const intended = intendedName(given, known);
  if (intended !== undefined) return `Did you mean "${intended}"?`;
  return known.length === 0 ? 'Leave it out.' : `Leave it out, or use one of: ${known.join(', ')}.`;
}

function asksForNothing(value: unknown): boolean {
  if (value === false || value === 'false' || value === null) return true;
  return (
    (Array.isArray(value) || (value as object).constructor === Object) &&
    Object.keys(value as object).length === 0
  );
}

/** @param given Those with a value. One that is `false` or empty is never a reason to refuse. */
export function unusedOptions(
  given: readonly (readonly [name: string, value: unknown])[],
  { noun, known, foreign = [], decisive = [] }: OptionRules,
): Warning[] {
  const isGiven = (name: string): boolean => known.includes(name) && given.some(([other]) => other === name);
  return given
    .filter(([name]) => !known.includes(name))
    .map(([name, value]) => {
      const isForeign = foreign.includes(name) || decisive.includes(name);
      const intended = isForeign ? name : intendedName(name, [...known, ...decisive]);
      const fault = `The ${noun} ${quoted(name)} ${isForeign ? 'has no effect here' : 'is unknown'}`;
      const advice = nameAdvice(name, known);
      if (
        intended !== undefined &&
        decisive.includes(intended) &&
        !isGiven(intended) &&
        !asksForNothing(value)
      ) {
        const message = `${fault}, and going on without it is not safe, so nothing was done. ${advice}`;
        throw new CorollaryError('invalid', `unknown-${noun}`, message);
      }
      const code = isForeign ? 'ignored-option' : 'unknown-option';
      return { code, detail: `${fault}, and was ignored. ${advice}` };
    });
}
