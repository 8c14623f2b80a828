import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Logger } from '@nestjs/common';
import { messageOf } from '#dataset';
import { explainRefusal, findWrite, publishWrite, Turns } from '#events';
import { pause } from '#platform';
import type { LeaderContext } from '../leadership/leader-context.js';
import { serveCalls } from '../worker/calls.js';
import type { RegistryService } from '../worker/registry-client.js';
import type { DatasetThread } from './dataset-thread.js';

const OUTCOME_POLL_MS = 20;
const RETRY_MS = 1000;

const logger = new Logger('ontologies');

/** Answers a dataset's thread about the registry, until the signal. Returns the thread's end of the channel. */
export function serveRegistry(
  { registry, dataset }: LeaderContext,
  onFailure: (error: unknown) => void,
  signal: AbortSignal,
): MessagePort {
  // An outage of NATS ends the term, and the write is tried again. A lasting refusal must reject the write instead.
  const explain = (error: unknown): never => {
    throw explainRefusal(error, 'a request to the registry');
  };
  const { port1, port2 } = new MessageChannel();
  serveCalls<RegistryService>(port1, {
    prefixes: () => registry.prefixes().catch(explain),
    document: (url) => registry.document(url).catch(explain),
    triples: (prefix) => registry.triples(prefix).catch(explain),
    use: (prefixes) => registry.use(dataset, prefixes).catch(explain),
  }).catch(onFailure);
  signal.addEventListener('abort', () => port1.close());
  return port2;
}

/**
 * Keeps a dataset's ontologies as the registry has them. It compares the two when a term begins and whenever the
 * registry changes, so there is no notice that a crash could lose.
 */
export class OntologyRefresher {
  private readonly refreshes = new Turns();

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
    return this.refreshes.take(async () => {
      if (!(await this.thread.call('hasStaleOntologies'))) return;
      const { bus, dataset } = this.context;
      const write = { channel: 'admin', options: 'mode=refresh-ontologies', body: [] } as const;
      const { sequence, id } = await publishWrite(bus, dataset, write);
      while ((await findWrite(bus, dataset, sequence, id)) === 'pending') {
        await pause(OUTCOME_POLL_MS, this.signal);
        this.signal.throwIfAborted();
      }
    });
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
