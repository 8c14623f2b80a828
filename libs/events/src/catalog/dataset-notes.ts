// What the services tell each other through the catalog, so that a stream which has lost something is noticed.
import { EventEmitter } from 'node:events';
import type { OutcomePlace } from '#dataset';
import { CorollaryError } from '#rdf';
import { persist } from '../connection/bus-errors.js';
import type { KeyValueBucket } from '../storage/key-value-bucket.js';
import { entryKey, type Dataset } from './dataset.js';

/** Entries that belong to one creation of a dataset. */
export interface Notes {
  /** A place that the log has reached. A log that ends before it has lost outcomes, which it can't show by itself. */
  readonly mark: OutcomePlace;
  /**
   * How many archives of records there are at least, and up to which revision the log may have been trimmed. Without
   * these, a lost archive or a log that has lost its beginning would look like commits that had no records.
   */
  readonly archives: { readonly count: number; readonly through: number };
  /** Why the dataset's reasoner takes no writes. */
  readonly damage: { readonly code: string; readonly detail: string };
  /**
   * When the write stream was last found to have lost messages, and with them the ids that JetStream remembered.
   * The stamp is that of the last write decided before.
   */
  readonly loss: { readonly time: string; readonly detail: string; readonly stamp: number };
}

const WATCHED_KEY = /^of\.([^.]+)\.(mark|damage)$/;

/** Emits `damage` when a dataset's reasoner gives up on it. */
export class DatasetNotes extends EventEmitter<{ damage: [datasetId: string, damage: Notes['damage']] }> {
  private readonly byId = new Map<string, Partial<Notes>>();

  constructor(private readonly entries: KeyValueBucket) {
    super();
  }

  /** As far as this process has heard, at no cost. */
  heard<Kind extends 'mark' | 'damage'>({ id }: Dataset, kind: Kind): Notes[Kind] | undefined {
    return this.byId.get(id)?.[kind];
  }

  async read<Kind extends keyof Notes>(dataset: Dataset, kind: Kind): Promise<Notes[Kind] | undefined> {
    return (await this.entries.get<Notes[Kind]>(entryKey(dataset, kind)))?.value;
  }

  async put<Kind extends keyof Notes>(dataset: Dataset, kind: Kind, note: Notes[Kind]): Promise<void> {
    await persist(() => this.entries.put(entryKey(dataset, kind), note));
  }

  /** Throws what keeps the dataset's reasoner from taking writes. It asks NATS only after word of that. */
  async requireUndamaged(dataset: Dataset): Promise<void> {
    const damage = this.heard(dataset, 'damage') && (await this.read(dataset, 'damage'));
    if (damage) throw new CorollaryError('unavailable', damage.code, damage.detail);
  }

  async clearDamage(dataset: Dataset): Promise<void> {
    if (await this.read(dataset, 'damage')) await this.entries.remove(entryKey(dataset, 'damage'));
  }

  /** Takes a change of the catalog, and says whether it was one of these. */
  hear(key: string, read: () => unknown): boolean {
    const match = WATCHED_KEY.exec(key);
    if (!match) return false;
    const [, id, kind] = match;
    const value = read();
    this.byId.set(id, { ...this.byId.get(id), [kind]: value });
    if (kind === 'damage' && value) this.emit('damage', id, value as Notes['damage']);
    return true;
  }

  forget({ id }: Dataset): void {
    this.byId.delete(id);
  }
}
