type Column = Int32Array | Uint32Array | Uint8Array | Float64Array;

const DOUBLING_LIMIT = 1 << 16;

/** A zero-padded copy with room for `index`. Large arrays grow by a quarter, to bound what lies unused. */
export function grown<T extends Column>(array: T, index: number): T {
  const factor = index < DOUBLING_LIMIT ? 2 : 1.25;
  const Type = array.constructor as new (length: number) => T;
  const larger = new Type(Math.ceil(index * factor) + 16);
  larger.set(array);
  return larger;
}

/** For reading and writing words at any offset. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

const RESTING_CAPACITY = 1024;

/** A growable list of 32-bit integers. */
export class IntList {
  items = new Int32Array(16);
  length = 0;

  get byteSize(): number {
    return this.items.byteLength;
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** Empties the list, and gives back the memory that a burst took. */
  clear(): void {
    this.length = 0;
    if (this.items.length > RESTING_CAPACITY) this.items = new Int32Array(RESTING_CAPACITY);
  }
}
