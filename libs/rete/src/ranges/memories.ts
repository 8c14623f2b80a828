import type { Row, TermId } from '#rdf';
import { filingKey, RangeMemory, type Filing, type MemoryHost } from './range-memory.js';

/** The range memories of a network. It shares them, and tells those that are filled of the facts that they read. */
export class Memories {
  private readonly byKey = new Map<string, RangeMemory>();
  private readonly byPredicate = new Map<TermId, Set<RangeMemory>>();
  /** Those that the open transaction has filled or changed. */
  private readonly touched = new Set<RangeMemory>();

  constructor(private readonly host: MemoryHost) {}

  get byteSize(): number {
    return [...this.byKey.values()].reduce((sum, memory) => sum + memory.byteSize, 0);
  }

  hold(filing: Filing): RangeMemory {
    const key = filingKey(filing);
    let memory = this.byKey.get(key);
    if (memory === undefined) this.byKey.set(key, (memory = new RangeMemory(key, filing, this.host)));
    memory.users++;
    return memory;
  }

  release(memory: RangeMemory): void {
    if (--memory.users > 0) return;
    this.byKey.delete(memory.key);
    for (const predicate of memory.predicates) {
      const readers = this.byPredicate.get(predicate);
      if (readers?.delete(memory) && readers.size === 0) this.byPredicate.delete(predicate);
    }
    memory.node.dispose();
  }

  fill(memory: RangeMemory): void {
    if (memory.isFilled || memory.isTooLarge) return;
    this.touched.add(memory);
    memory.fill();
    for (const predicate of memory.predicates)
      this.byPredicate.set(
        predicate,
        (this.byPredicate.get(predicate) ?? new Set<RangeMemory>()).add(memory),
      );
  }

  update(row: Row, predicate: TermId, isLinked: boolean): void {
    const readers = this.byPredicate.size > 0 ? this.byPredicate.get(predicate) : undefined;
    if (readers === undefined) return;
    for (const memory of readers) {
      this.touched.add(memory);
      memory.update(row, isLinked);
    }
  }

  endTransaction(isCommitted: boolean): void {
    if (this.touched.size === 0) return;
    for (const memory of this.touched) memory.endTransaction(isCommitted);
    this.touched.clear();
  }
}
