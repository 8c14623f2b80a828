import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { explainRefusal, findWrite, isExpected, messageOf, problemOf, publishWrite } from '#events';
import { pause } from '#platform';
import { Logger } from '@nestjs/common';
import type { DatasetThread } from './dataset-thread.js';
import type { LeaderContext } from './leader-context.js';
import type { Call } from './worker/protocol.js';
import type { RegistryService } from './worker/registry-client.js';

const OUTCOME_POLL_MS = 20;
const RETRY_MS = 1000;

const logger = new Logger('ontologies');

/** Answers a dataset's thread about the registry, until the signal. Returns the thread's end of the channel. */
export function serveRegistry(
  { registry, dataset }: LeaderContext,
  onFailure: (error: unknown) => void,
  signal: AbortSignal,
): MessagePort {
  const service: RegistryService = {
    prefixes: () => registry.prefixes(),
    document: (url) => registry.document(url),
    triples: (prefix) => registry.triples(prefix),
    use: (prefixes) => registry.use(dataset, prefixes),
  };
  const methods = service as unknown as Record<string, (...parameters: unknown[]) => Promise<unknown>>;
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ({ method, parameters }: Call) => {
    methods[method](...parameters).then(
      (result) => port1.postMessage({ result }),
      (thrown: unknown) => {
        // An outage is no reason to reject a write, but what NATS refuses for good would block it for ever.
        const error = explainRefusal(thrown, 'a request to the registry');
        if (isExpected(error)) port1.postMessage({ problem: problemOf(error) });
        else onFailure(error);
      },
    );
  });
  signal.addEventListener('abort', () => port1.close());
  return port2;
}

/**
 * Keeps a dataset's ontologies as the registry has them. It compares the two when a term begins and whenever the
 * registry changes, so there is no notice that a crash could lose.
 */
export class OntologyRefresher {
  private lastRefresh: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly signal: AbortSignal,
  ) {
    if (signal.aborted) return;
    const refresh = (): void => void this.persist();
    context.registry.on('ontologies', refresh);
    signal.addEventListener('abort', () => context.registry.off('ontologies', refresh));
    refresh();
  }

  /** Resolves once the write that brings in the difference, if there is any, has its outcome. */
  refresh(): Promise<void> {
    const refreshed = this.lastRefresh.then(async () => {
      if (!(await this.thread.call('hasStaleOntologies'))) return;
      const { bus, dataset } = this.context;
      const write = { channel: 'admin', options: 'mode=refresh-ontologies', body: [] } as const;
      const { sequence, id } = await publishWrite(bus, dataset, write);
      while ((await findWrite(bus, dataset, sequence, id)) === 'pending') {
        await pause(OUTCOME_POLL_MS, this.signal);
        this.signal.throwIfAborted();
      }
    });
    this.lastRefresh = refreshed.catch(() => undefined);
    return refreshed;
  }

  private async persist(): Promise<void> {
    try {
      await this.refresh();
    } catch (error) {
      await pause(RETRY_MS, this.signal);
      if (this.signal.aborted) return;
      logger.warn(`Could not refresh the ontologies of ${this.context.dataset.name}: ${messageOf(error)}`);
      void this.persist();
    }
  }
}
