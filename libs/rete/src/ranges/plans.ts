/** Decides which patterns of a body a memory should hold, given the variables that a search already knows. */
import { isVariable, type Formula, type Operand, type Pattern } from '../program.js';
import { isAboutTuples, variablesIn, type BodyFormulas } from './formulas.js';
import type { Filing } from './range-memory.js';
import { isPlain, separate, type Separation } from './separate.js';

/** Some patterns of a body, by their numbers. */
export type Part = readonly number[];

export interface Plan {
  readonly part: Part;
  readonly filing: Filing;
  /** What the filing's `valueKeys` must equal. */
  readonly soughtKeys: readonly Formula[];
}

/** The patterns about one node. Their matches are few for each node, so a memory of them stays small. */
export interface Star {
  readonly centre: Operand;
  readonly part: Part;
}

export const variablesOfPart = (patterns: readonly Pattern[], part: Part): Set<Operand> =>
  new Set(part.flatMap((pattern) => patterns[pattern].filter(isVariable)));

/** Where the centre is known, each pattern is a star by itself. */
export function starsOf(patterns: readonly Pattern[], among: Part, known: ReadonlySet<Operand>): Star[] {
  const usable = among.filter((pattern) => !isVariable(patterns[pattern][1]));
  return [...new Set(usable.map((pattern) => patterns[pattern][0]))].flatMap((centre) => {
    const part = usable.filter((pattern) => patterns[pattern].includes(centre));
    if (isVariable(centre) && !known.has(centre)) return [{ centre, part }];
    return part.flatMap((pattern) => (patterns[pattern][0] === centre ? [{ centre, part: [pattern] }] : []));
  });
}

/** The tests that compare what a star binds with what is known. Those with known variables come first. */
export function limitsOn(
  { patterns, tests }: BodyFormulas,
  { part }: Star,
  known: ReadonlySet<Operand>,
): Separation[] {
  const inStar = variablesOfPart(patterns, part);
  return tests
    .filter(
      (test) =>
        !isAboutTuples(test) && variablesIn(test).every((each) => known.has(each) || inStar.has(each)),
    )
    .flatMap((test) => separate(test, (variable) => !known.has(variable)))
    .filter(({ relation }) => relation !== '≠')
    .sort((left, right) => Number(seeksVariable(right)) - Number(seeksVariable(left)));
}

export function seeksVariable({ sought }: Separation): boolean {
  return sought.some(({ formula }) => variablesIn(formula).length > 0);
}

/** Whether a hash of the value can stand for the test. */
export function isKey(separation: Separation): boolean {
  return separation.relation === '=' && isPlain(separation);
}

/** Takes just the patterns of the star that bind what is filed, or that tie it to what is known. */
export function planFor(
  patterns: readonly Pattern[],
  { centre, part: whole }: Star,
  known: ReadonlySet<Operand>,
  [from, to]: readonly Separation[],
  equalities: readonly Separation[],
): Plan {
  const filed = [from, to, ...equalities].flatMap((each) => each.stored);
  const needed = new Set([...known, ...filed.flatMap(({ formula }) => variablesIn(formula))]);
  const tied = whole.filter((pattern) =>
    patterns[pattern].some((each) => each !== centre && needed.has(each)),
  );
  return planOfPart(patterns, tied.length > 0 ? tied : whole.slice(0, 1), known, [from, to], equalities);
}

export function planOfPart(
  patterns: readonly Pattern[],
  part: Part,
  known: ReadonlySet<Operand>,
  [from, to]: readonly Separation[],
  equalities: readonly Separation[],
): Plan {
  return {
    part,
    filing: {
      patterns: part.map((pattern) => patterns[pattern]),
      keys: [...variablesOfPart(patterns, part)].filter((variable) => known.has(variable)),
      valueKeys: equalities.map(({ stored }) => stored[0].formula),
      from,
      to,
    },
    soughtKeys: equalities.map(({ sought }) => sought[0].formula),
  };
}

/** The plan that is likely to leave the fewest candidates, if any test limits an open star. */
export function bestLookup(formulas: BodyFormulas, known: ReadonlySet<Operand>): Plan | undefined {
  const { patterns } = formulas;
  let best: Plan | undefined;
  let bestScore = 0;
  for (const star of starsOf(patterns, [...patterns.keys()], known)) {
    const limits = limitsOn(formulas, star, known);
    const ranges = limits.filter((limit) => !isKey(limit));
    const keys = limits.filter(isKey);
    // The line tells large numbers apart better than a hash of their floats, so it is never left unused.
    const onLine = ranges.length > 0 ? ranges : keys.splice(0, 1);
    const upper = onLine.find(({ relation }) => relation !== '≥');
    const lower = onLine.find(({ relation }) => relation !== '≤');
    const score = [upper, lower, ...keys, ...keys].reduce(
      (sum, limit) => sum + (limit ? 1 + 2 * Number(seeksVariable(limit)) : 0),
      0,
    );
    const either = upper ?? lower;
    if (either === undefined || score <= bestScore) continue;
    [best, bestScore] = [planFor(patterns, star, known, [either, lower ?? either], keys), score];
  }
  return best;
}

/** Leaves out the patterns that neither bind a needed variable, nor lie on the way from one to another or to a known one. */
export function pruned(
  patterns: readonly Pattern[],
  part: Part,
  needed: ReadonlySet<Operand>,
  known: ReadonlySet<Operand>,
): Part {
  const isSpare = (pattern: number): boolean => {
    const others = variablesOfPart(
      patterns,
      part.filter((other) => other !== pattern),
    );
    const own = [...variablesOfPart(patterns, [pattern])];
    const ties = own.filter((variable) => others.has(variable) || known.has(variable));
    return ties.length <= 1 && own.every((variable) => ties.includes(variable) || !needed.has(variable));
  };
  const spare = part.findIndex(isSpare);
  return spare < 0 ? part : pruned(patterns, part.toSpliced(spare, 1), needed, known);
}
