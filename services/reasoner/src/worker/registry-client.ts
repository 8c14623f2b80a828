import { once } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import {
  ProblemError,
  type LocalDocument,
  type Prefixes,
  type Problem,
  type RegistryReader,
} from '#events/state';
import { CORE_PREFIXES } from '#rdf';

/** What the leader answers for its thread. */
export interface RegistryService {
  prefixes(): Promise<Prefixes>;
  document(url: string): Promise<LocalDocument | undefined>;
  triples(prefix: string): Promise<string | undefined>;
  /** Makes these the dataset's ontologies in use, and gives the version of each that is registered. */
  use(prefixes: readonly string[]): Promise<Map<string, string>>;
}

/** The registry from a dataset's thread. It is asked only by a write that needs it, so the others pay nothing. */
export class RegistryClient implements RegistryReader, RegistryService {
  knownPrefixes = CORE_PREFIXES;
  private readonly documents = new Map<string, Promise<LocalDocument | undefined>>();
  private used: readonly string[] = [];
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(private readonly port: MessagePort) {}

  /** Within one write, a document is asked for once. */
  forgetDocuments(): void {
    if (this.documents.size > 0) this.documents.clear();
  }

  async prefixes(): Promise<Prefixes> {
    const current = await this.call('prefixes');
    if (JSON.stringify(current) !== JSON.stringify(this.knownPrefixes)) this.knownPrefixes = current;
    return this.knownPrefixes;
  }

  document(url: string): Promise<LocalDocument | undefined> {
    const document = this.documents.get(url) ?? this.call('document', url);
    this.documents.set(url, document);
    return document;
  }

  triples(prefix: string): Promise<string | undefined> {
    return this.call('triples', prefix);
  }

  use(prefixes: readonly string[]): Promise<Map<string, string>> {
    this.used = prefixes;
    return this.call('use', prefixes);
  }

  usesMoreThan(prefixes: readonly string[]): boolean {
    return this.used.some((prefix) => !prefixes.includes(prefix));
  }

  /** One at a time. A leader that can't reach NATS ends the thread, so an outage never rejects a write. */
  private call<Method extends keyof RegistryService>(
    method: Method,
    ...parameters: Parameters<RegistryService[Method]>
  ): ReturnType<RegistryService[Method]> {
    const answered = this.lastCall.then(async () => {
      this.port.postMessage({ method, parameters });
      const [answer] = (await once(this.port, 'message')) as [{ result: unknown } | { problem: Problem }];
      if ('problem' in answer) throw new ProblemError(answer.problem);
      return answer.result;
    });
    this.lastCall = answered.catch(() => undefined);
    return answered as ReturnType<RegistryService[Method]>;
  }
}
