import type { LocalDocument, Prefixes } from '#dataset';
import { CORE_PREFIXES } from '#rdf';
import type { Registry } from '#transaction';
import { Caller } from './calls.js';

/** What the leader answers for its thread. One that can't reach NATS ends the thread, so an outage rejects no write. */
export type RegistryService = Omit<Registry, 'knownPrefixes'>;

/** The registry from a dataset's thread. It is asked only by a write that needs it, so the others pay nothing. */
export class RegistryClient extends Caller<RegistryService> implements Registry {
  knownPrefixes = CORE_PREFIXES;
  private readonly documents = new Map<string, Promise<LocalDocument | undefined>>();
  private used: readonly string[] = [];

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
}
