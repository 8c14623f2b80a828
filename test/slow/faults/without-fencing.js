// Loaded into a reasoner with --import, to show that the fault checker notices what fencing prevents.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const { OutcomePublisher } = await import('../../../libs/events/dist/outcome-publisher.js');
  OutcomePublisher.prototype.fence = () => ({});
}
