import type { Dataset } from '#events';

/** Holds one thing for each dataset that this reasoner is in charge of, for a controller to hand messages to. */
export class ByDataset<Value> {
  private readonly byId = new Map<string, Value>();

  get({ id }: Dataset): Value | undefined {
    return this.byId.get(id);
  }

  hold({ id }: Dataset, value: Value, until: AbortSignal): void {
    if (until.aborted) return;
    this.byId.set(id, value);
    until.addEventListener('abort', () => this.byId.delete(id));
  }
}
