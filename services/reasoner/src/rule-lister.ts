import type { Answer } from '#events';
import type { DatasetThread } from './dataset-thread.js';

/** Has the thread count the rules' deductions between its writes, one count at a time however many ask. */
export class RuleLister {
  private running: Promise<unknown> = Promise.resolve();
  private next: Promise<Answer> | undefined;

  constructor(private readonly thread: DatasetThread) {}

  /** A count that has begun may miss a write that the asker knows of, so all who come meanwhile share the next. */
  list(): Promise<Answer> {
    if (!this.next) {
      this.next = this.running.then(() => this.count());
      this.running = this.next.catch(() => undefined);
    }
    return this.next;
  }

  private async count(): Promise<Answer> {
    this.next = undefined;
    for (;;) {
      const answer = await this.thread.call('continueRuleListing');
      if (answer) return answer;
    }
  }
}
