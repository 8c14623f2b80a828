/** How to take back the open transaction's changes to rules and settings. Facts have a journal of their own. */
export class UndoLog {
  private steps: (() => void)[] = [];

  push(step: () => void): void {
    this.steps.push(step);
  }

  commit(): void {
    if (this.steps.length > 0) this.steps = [];
  }

  rollback(): void {
    for (const step of this.steps.reverse()) step();
    this.steps = [];
  }
}
