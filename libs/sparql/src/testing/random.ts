export class Random {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  pick<T>(items: readonly T[]) {
    return items[this.below(items.length)];
  }

  several<T>(least: number, most: number, make: () => T) {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }
}

/** `MORE_SEEDS=100` runs a hundred times as many. */
export const seeds = (count: number) =>
  Array.from({ length: count * Number(process.env.MORE_SEEDS ?? 1) }, (_, seed) => seed);
