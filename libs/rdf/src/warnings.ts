import { describePosition, type Position } from './errors.js';

/** Something that a call did otherwise than its author probably meant. It never changes the result. */
export interface Warning {
  /** Stable and kebab-case, for programs to match on. */
  readonly code: string;
  readonly detail: string;
  readonly line?: number;
  readonly column?: number;
  /** How many like ones it stands for, where that is more than one. The place is that of the first. */
  readonly count?: number;
}

/** Takes a warning whose `detail` does not yet tell its place: the part of a write, and the position in that. */
export type Warn = (warning: Warning & { readonly part?: string }) => void;

const MAX_WARNINGS = 20;
/** Of one code. Any more are only counted. */
const MAX_KEPT = 1000;
const MAX_DETAIL_LENGTH = 600;
const MAX_PART_LENGTH = 200;
const MAX_QUOTED_LENGTH = 100;
/** As `asciiJson`. A receipt travels in a NATS header. */
const MAX_RECEIPT_BYTES = 16 * 1024;

interface Entry extends Position {
  readonly part: string;
  readonly detail: string;
  count: number;
}

interface Kind {
  readonly entries: Map<string, Entry>;
  total: number;
}

/** Gathers the warnings of one call. */
export class Warnings {
  private kinds: Map<string, Kind> | undefined;

  readonly add: Warn = ({ code, part = '', detail, line, column, count = 1 }) => {
    const kind = (this.kinds ??= new Map<string, Kind>()).get(code) ?? {
      entries: new Map<string, Entry>(),
      total: 0,
    };
    this.kinds.set(code, kind);
    kind.total += count;
    const entry = kind.entries.get(part + detail);
    if (entry) entry.count += count;
    else if (kind.entries.size < MAX_KEPT)
      kind.entries.set(part + detail, { part, detail, line, column, count });
  };

  /** Nothing where there are none. */
  list(): Warning[] | undefined {
    if (!this.kinds) return undefined;
    const all = [...this.kinds].flatMap(([code, { entries, total }]) => {
      const kept = [...entries.values()];
      const rest = total - kept.reduce((sum, { count }) => sum + count, 0);
      return [...kept.map((entry) => worded(code, entry)), ...(rest > 0 ? [summary(code, rest)] : [])];
    });
    return abridgeWarnings(all);
  }
}

function worded(code: string, { part, detail, line, column, count }: Entry): Warning {
  const times = count > 1 ? ` (${count} times)` : '';
  return {
    code,
    detail: part + describePosition({ line, column }) + shortened(detail, MAX_DETAIL_LENGTH) + times,
    ...(line !== undefined && { line }),
    ...(column !== undefined && { column }),
    ...(count > 1 && { count }),
  };
}

function summary(code: string, count: number): Warning {
  return { code, detail: `And ${count} more of this kind.`, ...(count > 1 && { count }) };
}

/** Keeps equally many of each code, so that a flood of one hides no other, and sums up the rest of each in one. */
export function abridgeWarnings(warnings: readonly Warning[], maxBytes = MAX_RECEIPT_BYTES): Warning[] {
  const kinds = [...new Set(warnings.map(({ code }) => code))].map((code) =>
    warnings.filter((warning) => warning.code === code),
  );
  for (let share = MAX_WARNINGS; ; share--) {
    const kept = kinds.flatMap((kind) => {
      if (kind.length <= share) return kind;
      const shown = Math.max(share - 1, 0);
      const rest = kind.slice(shown).reduce((sum, { count = 1 }) => sum + count, 0);
      return [...kind.slice(0, shown), summary(kind[0].code, rest)];
    });
    if (share === 0 || (kept.length <= MAX_WARNINGS && asciiJson(kept).length <= maxBytes))
      return kept.slice(0, MAX_WARNINGS);
  }
}

/** Names the part of a write in which the warnings lie, since their lines count from that part's start. */
export function warnWithin(part: string, warn: Warn): Warn {
  return (warning) =>
    warn({ ...warning, part: `In ${shortened(part, MAX_PART_LENGTH)}: ${warning.part ?? ''}` });
}

/** JSON that any header can hold. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A user's text, of any length, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(shortened(text, MAX_QUOTED_LENGTH));
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}
