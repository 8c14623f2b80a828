import type { Memory, Variable } from '#sparql';
import { Bag, keyOf } from './bag.js';
import { forEach } from './pacer.js';

/** Partial solutions from which to look for whole ones. In each bag, every row is there once and fully bound. */
export type Seeds = readonly Bag[];

/** The seed that binds nothing, and so agrees with every solution. */
export function anySolution(memory: Memory): Seeds {
  const bag = new Bag([], memory);
  bag.set(keyOf([]), 1);
  return [bag];
}

/** What the rows bind of the kept variables, or of all. */
export async function seedsOf(
  bags: readonly Bag[],
  memory: Memory,
  kept?: ReadonlySet<Variable>,
): Promise<Seeds> {
  const byVariables = new Map<string, Bag>();
  for (const bag of bags) {
    const columns = [...bag.variables.keys()].filter((column) => kept?.has(bag.variables[column]) ?? true);
    await forEach(bag, ([key]) => {
      const row = bag.row(key);
      const bound = columns.filter((column) => row[column] !== undefined);
      const variables = bound.map((column) => bag.variables[column]);
      const seeds = byVariables.get(keyOf(variables)) ?? new Bag(variables, memory);
      byVariables.set(keyOf(variables), seeds);
      seeds.set(keyOf(bound.map((column) => row[column])), 1);
    });
  }
  const unbound = byVariables.get(keyOf([]));
  return unbound ? [unbound] : [...byVariables.values()];
}
