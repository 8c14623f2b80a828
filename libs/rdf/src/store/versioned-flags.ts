/**
 * One byte of flags a row, with the past values that somebody may still need.
 *
 * The journal has one entry for each row and version in which that row's flags were set, oldest first,
 * holding the flags from before. It serves three ends: a reader of an old version looks back through it,
 * the open version's entries are its net change, and restoring them undoes that change.
 */
import { grown, IntList } from './arrays.js';
import type { Row } from './rows.js';

const ROW = 0;
const OLD_FLAGS = 1;
/** Counted from `baseVersion`, so that versions are not limited to 32 bits. */
const VERSION = 2;
const PREVIOUS = 3;
const ENTRY = 4;

export class VersionedFlags {
  private flags = new Uint8Array(64);
  /** Per row: the offset just past its newest entry, or 0. */
  private newest = new Int32Array(64);
  private journal = new IntList();
  /** Entries before this offset are forgotten. */
  private keptFrom = 0;
  /** Entries from this offset on belong to the open version. */
  private openFrom = 0;
  private baseVersion = 0;
  private openVersion = 1;

  get byteSize(): number {
    return this.flags.byteLength + this.newest.byteLength + this.journal.byteSize;
  }

  /** How many rows the open version has set. */
  get touchedCount(): number {
    return (this.journal.length - this.openFrom) / ENTRY;
  }

  touchedRow(index: number): Row {
    return this.journal.items[this.openFrom + index * ENTRY + ROW];
  }

  /** What `touchedRow(index)` had before the open version. */
  touchedOldFlags(index: number): number {
    return this.journal.items[this.openFrom + index * ENTRY + OLD_FLAGS];
  }

  get(row: Row): number {
    return row < this.flags.length ? this.flags[row] : 0;
  }

  /** The flags as they were when `version` was closed. */
  at(row: Row, version: number): number {
    let flags = this.get(row);
    if (this.journal.length === 0 || row >= this.newest.length) return flags;
    const { items } = this.journal;
    for (let end = this.newest[row]; end > this.keptFrom; end = items[end - ENTRY + PREVIOUS]) {
      if (this.baseVersion + items[end - ENTRY + VERSION] <= version) break;
      flags = items[end - ENTRY + OLD_FLAGS];
    }
    return flags;
  }

  set(row: Row, flags: number): void {
    if (row >= this.flags.length) {
      this.flags = grown(this.flags, row);
      this.newest = grown(this.newest, row);
    }
    if (this.newest[row] <= this.openFrom) {
      const { journal } = this;
      journal.push(row);
      journal.push(this.flags[row]);
      journal.push(this.openVersion - this.baseVersion);
      journal.push(this.newest[row]);
      this.newest[row] = journal.length;
    }
    this.flags[row] = flags;
  }

  /** Puts back what the open version changed. Its entries stay, so that `forget` still reports their rows. */
  restore(): void {
    for (let index = 0; index < this.touchedCount; index++) {
      this.flags[this.touchedRow(index)] = this.touchedOldFlags(index);
    }
  }

  closeVersion(): void {
    this.openFrom = this.journal.length;
    this.openVersion++;
  }

  /** Drops what only readers older than `version` need, and reports each row that is left unused. */
  forget(version: number, onUnused: (row: Row) => void): void {
    const { items } = this.journal;
    while (this.keptFrom < this.openFrom && this.baseVersion + items[this.keptFrom + VERSION] <= version) {
      const row = items[this.keptFrom + ROW];
      this.keptFrom += ENTRY;
      if (this.newest[row] !== this.keptFrom) continue;
      this.newest[row] = 0;
      if (this.flags[row] === 0) onUnused(row);
    }
    if (this.keptFrom * 2 >= this.journal.length) this.dropForgotten(version);
  }

  private dropForgotten(version: number): void {
    const { journal, keptFrom } = this;
    const { items, length } = journal;
    // Each entry moves towards the front, so it is read before anything overwrites it.
    journal.clear();
    for (let at = keptFrom; at < length; at += ENTRY) {
      const row = items[at + ROW];
      journal.push(row);
      journal.push(items[at + OLD_FLAGS]);
      journal.push(this.baseVersion + items[at + VERSION] - version);
      journal.push(Math.max(0, items[at + PREVIOUS] - keptFrom));
      this.newest[row] = journal.length;
    }
    this.openFrom -= keptFrom;
    this.keptFrom = 0;
    this.baseVersion = version;
  }
}
