import { Turns, type Answer } from '#events';
import type { DatasetThread } from '../thread/dataset-thread.js';

/** Has the thread count the rules' deductions between its writes, one count at a time however many ask. */
export class RuleLister {
  private readonly counts = new Turns();
  private next: Promise<Answer> | undefined;

  constructor(private readonly thread: DatasetThread) {}

  /** A count that has begun may miss a write that the asker knows of, so all who come meanwhile share the next. */
  list(): Promise<Answer> {
    return (this.next ??= this.counts.take(() => this.count()));
  }

  private async count(): Promise<Answer> {
    this.next = undefined;
    for (;;) {
      const answer = await this.thread.call('continueRuleListing');
      if (answer) return answer;
    }
  }
}
