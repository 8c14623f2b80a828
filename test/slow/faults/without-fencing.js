// Loaded into a reasoner with --import, to show that the fault checker notices what fencing prevents.
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  // The command may be another checkout's.
  const appender = new URL('../libs/events/dist/log/fenced-appender.js', pathToFileURL(process.argv[1]));
  const { FencedAppender } = await import(appender);
  FencedAppender.prototype.fence = () => ({});
}
