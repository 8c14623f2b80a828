/**
 * Works out how one commit changes the solutions of each operation, from the triples that it changed.
 *
 * - A basic graph pattern is matched from the changed triples in both versions, and the results are compared.
 * - A join adds up each input's change, joined with the inputs before it as they are now and those after it as
 *   they were.
 * - `FILTER`, `BIND`, `OPTIONAL` and `MINUS` are applied to their input's change. Where a pattern that they
 *   consult has changed too, they are applied in both versions to the old solutions that it can concern.
 * - A table's change has been worked out before those of the operations that read it.
 */
import { certainVariables, isVariable, possibleVariables, type Algebra, type Variable } from '#sparql';
import { keyOf, type Bag } from './bag.js';
import { forEach } from './pacer.js';
import { PathChange } from './path-change.js';
import { patternKey } from './patterns.js';
import { triplesOf } from './plan.js';
import { seedsOf, type Seeds } from './seeds.js';
import { childrenOf, existsPatterns, isRowWise, sharesVariable, type RowWise } from './shapes.js';
import type { Version, Work } from './version.js';
import type { Changes } from './watches.js';

const NONE: ReadonlySet<Variable> = new Set();

export async function addTo(output: Bag, bag: Bag, sign = 1): Promise<void> {
  const project = bag.projection(output.variables);
  await forEach(bag, ([key, count]) => output.add(project(key), sign * count));
}

export class Propagation {
  constructor(
    private readonly before: Version,
    private readonly after: Version,
    private readonly changes: Changes,
    private readonly work: Work,
  ) {}

  async changeOf(algebra: Algebra): Promise<Bag> {
    const table = this.work.tables.get(algebra);
    if (table) return table.change;
    if (algebra.type === 'path') return new PathChange(this.before, this.after, this.changes).of(algebra);
    const change = this.after.bag(possibleVariables(algebra));
    if (triplesOf(algebra).length > 0) await this.addMatches(algebra, change);
    else if (isRowWise(algebra)) await this.addRowWise(algebra, change);
    else if (algebra.type === 'join') await this.addJoined(algebra.inputs, change);
    else for (const input of childrenOf(algebra)) await addTo(change, await this.changeOf(input));
    return change;
  }

  private async addMatches(algebra: Algebra, change: Bag): Promise<void> {
    const seeds: Bag[] = [];
    for (const pattern of triplesOf(algebra)) {
      const triples = this.changes.matching(patternKey(pattern));
      if (triples.length === 0) continue;
      const bag = this.after.bag(new Set(pattern.filter(isVariable)));
      const places = bag.variables.map((variable) => pattern.indexOf(variable));
      await forEach(triples, (triple) => bag.set(keyOf(places.map((place) => triple[place])), 1));
      seeds.push(bag);
    }
    if (seeds.length === 0) return;
    await addTo(change, await this.after.select(algebra, seeds));
    await addTo(change, await this.before.select(algebra, seeds), -1);
  }

  private async addJoined(inputs: readonly Algebra[], change: Bag): Promise<void> {
    for (const [changed, input] of inputs.entries()) {
      let rows = await this.changeOf(input);
      const others = [...inputs.keys()].filter((index) => index !== changed);
      while (others.length > 0 && !rows.isEmpty) {
        const known = new Set(rows.variables);
        const connected = others.findIndex((index) => sharesVariable(inputs[index], known));
        const [next] = others.splice(Math.max(0, connected), 1);
        rows = await (next < changed ? this.after : this.before).join(rows, inputs[next]);
      }
      await addTo(change, rows);
    }
  }

  private async addRowWise(algebra: RowWise, change: Bag): Promise<void> {
    await this.after.apply(algebra, await this.changeOf(algebra.input), change);
    const concerned = await this.before.select(algebra.input, await this.consultedSeeds(algebra, NONE));
    await this.after.apply(algebra, concerned, change);
    await this.before.apply(algebra, concerned, change, -1);
  }

  /** A solution of the input fares differently after the commit only if it agrees with one of these. */
  private async consultedSeeds(algebra: RowWise, substituted: ReadonlySet<Variable>): Promise<Bag[]> {
    const seeds: Bag[] = [];
    if ('right' in algebra)
      seeds.push(...(await this.changeSeeds(algebra.right, algebra.type === 'minus' ? NONE : substituted)));
    const inExists = new Set([...substituted, ...certainVariables(algebra.input)]);
    for (const pattern of existsPatterns(algebra)) seeds.push(...(await this.changeSeeds(pattern, inExists)));
    return seeds;
  }

  /** Each solution that came or went extends one of these, whatever terms an `EXISTS` substitutes. */
  private async changeSeeds(algebra: Algebra, substituted: ReadonlySet<Variable>): Promise<Seeds> {
    const { scratch } = this.work;
    if (isRowWise(algebra)) {
      const { input } = algebra;
      const visible = new Set([...certainVariables(input), ...(algebra.type === 'minus' ? [] : substituted)]);
      const concerned = await seedsOf(await this.consultedSeeds(algebra, substituted), scratch, visible);
      return [...(await this.changeSeeds(input, substituted)), ...(await this.widen(concerned, [input]))];
    }
    if (!('inputs' in algebra)) return seedsOf([await this.changeOf(algebra)], scratch);
    const seeds: Bag[] = [];
    for (const [index, input] of algebra.inputs.entries()) {
      const own = await this.changeSeeds(input, substituted);
      seeds.push(
        ...(algebra.type === 'join' ? await this.widen(own, algebra.inputs.toSpliced(index, 1)) : own),
      );
    }
    return seeds;
  }

  private async widen(seeds: Seeds, operations: readonly Algebra[]): Promise<Seeds> {
    if (seeds.length === 0) return seeds;
    return [...(await this.before.widen(seeds, operations)), ...(await this.after.widen(seeds, operations))];
  }
}
