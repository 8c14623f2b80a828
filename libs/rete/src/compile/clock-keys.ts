/**
 * Keeps the time out of internal facts, where each tick would replace them all. The clock has one value, so whoever
 * reads such a fact can read the clock again, and work out again what was computed from it.
 */
import { CLOCK, isVariable, type Body, type Call, type Operand } from '../program.js';

export interface Timeless {
  /** The variables that are left, and those from which the others were computed. */
  readonly keys: Operand[];
  /** Binds the others again. */
  readonly reading: Body;
}

export function withoutClock({ patterns, calls }: Body, variables: readonly Operand[]): Timeless {
  const clocks = patterns.filter(([, predicate]) => predicate === CLOCK);
  const joined = new Set(patterns.filter((pattern) => !clocks.includes(pattern)).flat());
  const timed = new Set(clocks.map(([, , time]) => time).filter((time) => !joined.has(time)));
  if (timed.size === 0) return { keys: [...variables], reading: { patterns: [], calls: [] } };
  const bound = new Set([...joined, ...timed]);
  const sources = new Map<Operand, Call>();
  for (const call of calls) {
    const fresh = call.outputs.filter((output) => isVariable(output) && !bound.has(output));
    if (!call.inputs.every((input) => !isVariable(input) || bound.has(input))) continue;
    for (const output of fresh) bound.add(output);
    if (fresh.length < call.outputs.length || !call.inputs.some((input) => timed.has(input))) continue;
    for (const output of fresh) sources.set(output, call);
    for (const output of fresh) timed.add(output);
  }
  const needed = new Set(variables);
  for (const variable of needed) for (const input of sources.get(variable)?.inputs ?? []) needed.add(input);
  return {
    keys: [...needed].filter((operand) => isVariable(operand) && !timed.has(operand)),
    reading: {
      patterns: clocks.filter(([, , time]) => timed.has(time) && needed.has(time)),
      calls: [...new Set([...sources].flatMap(([output, call]) => (needed.has(output) ? [call] : [])))],
    },
  };
}
