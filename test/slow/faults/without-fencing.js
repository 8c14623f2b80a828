// Loaded into a reasoner with --import, to show that the fault checker notices what fencing prevents.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const { FencedAppender } = await import('../../../libs/events/dist/fenced-appender.js');
  FencedAppender.prototype.fence = () => ({});
}
