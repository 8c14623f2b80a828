import { randomUUID } from 'node:crypto';
import { isRecordVersion, type RecordEvent, type RecordSettings, type RecordVersion } from '#events';

/** Makes one history of the record events that are left, such that it ends with the records that the dataset holds. */
export class MendedHistory {
  private versions: RecordVersion[] = [];
  private readonly held = new Map<string, RecordVersion>();

  add(event: RecordEvent): void {
    if (event.action === 'Reset') this.versions = [];
    else if (isRecordVersion(event)) this.versions.push(event);
  }

  /** A record as the dataset has it now. */
  holds(record: RecordEvent): void {
    if (isRecordVersion(record)) this.held.set(record.id, record);
  }

  /** `patched` counts the records whose last events were gone. */
  finish({ baseUrl, baseGraph }: RecordSettings): { events: RecordEvent[]; patched: number } {
    const told = new Map(this.versions.map((version) => [version.id, version]));
    const time = new Date().toISOString();
    const patches: RecordVersion[] = [...this.held.values()].filter(
      ({ id, version }) => told.get(id)?.version !== version,
    );
    for (const { id, action, types } of told.values())
      if (action !== 'Delete' && !this.held.has(id))
        patches.push({ action: 'Delete', id, version: randomUUID(), time, types });
    const start: RecordEvent[] = [{ action: 'Reset' }, { action: 'Settings', baseUrl, baseGraph }];
    return { events: start.concat(this.versions, patches), patched: patches.length };
  }
}
