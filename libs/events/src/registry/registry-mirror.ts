/**
 * The registry in a service's memory. It follows the registry's stream, and a read also asks for the stream's end,
 * so it sees every acknowledged change. An ontology's triples stay in the stream until they are wanted.
 */
import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { documentKey, type LocalDocument, type Prefixes, type RegistryReader } from '#dataset';
import { CORE_PREFIXES, RDF_FORMATS, type Json, type JsonObject } from '#rdf';
import type { Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import { Turns } from '../connection/turns.js';
import { StreamRewoundError } from '../storage/follow.js';
import { RegistryLog, type RegistryPosition } from './registry-log.js';

/** The parts of a change to the ontologies that matter outside the ontology service. */
interface OntologiesChange {
  readonly removed: readonly string[];
  readonly registered: readonly {
    readonly prefix: string;
    readonly namespace: string;
    readonly triples: readonly string[];
    readonly contribution: { readonly documents: Readonly<Record<string, string>> };
  }[];
  readonly context: { readonly id: string; readonly document: string };
}

/** `null` removes the copy. */
export interface DocumentChange {
  readonly url: string;
  readonly document: LocalDocument | null;
}

/** Which ontologies a dataset reasons with. It is in this stream so that a removal can't race with a use. */
export interface UseChange {
  readonly datasetId: string;
  readonly uses: readonly string[];
}

interface MirroredOntology {
  readonly namespace: string;
  /** Of the change that registered it. */
  readonly sequence: number;
  /** The contexts that it cites, as they were when it was registered. */
  readonly documents: Readonly<Record<string, string>>;
}

const CONTEXT_VERSION_URL = /\/\$\/contexts\/([0-9a-f]+)\.jsonld$/;

/** The registry at one position of its stream. */
class RegistryState {
  sequence = 0;
  prefixes = CORE_PREFIXES;
  context: Json = CORE_PREFIXES;
  readonly ontologies = new Map<string, MirroredOntology>();
  readonly documents = new Map<string, LocalDocument>();
  readonly uses = new Map<string, readonly string[]>();
  /** The sequence of a change that gave each version of the context. */
  readonly contextVersions = new Map<string, number>();

  constructor(public streamId: string) {}

  /** The text that a registration recorded for a context which the merged one cites. */
  cited(url: string): LocalDocument | undefined {
    const holder = [...this.ontologies.values()].find(({ documents }) => Object.hasOwn(documents, url));
    return holder && { mediaType: RDF_FORMATS.jsonld.mediaType, text: holder.documents[url] };
  }

  apply(change: OntologiesChange | DocumentChange | UseChange): void {
    const sequence = ++this.sequence;
    if ('uses' in change) {
      this.uses.set(change.datasetId, change.uses);
    } else if ('url' in change) {
      if (change.document) this.documents.set(change.url, change.document);
      else this.documents.delete(change.url);
    } else {
      for (const prefix of change.removed) this.ontologies.delete(prefix);
      for (const { prefix, namespace, contribution } of change.registered)
        this.ontologies.set(prefix, { namespace, sequence, documents: contribution.documents });
      this.prefixes = Object.fromEntries(
        [...this.ontologies].map(([prefix, { namespace }]) => [prefix, namespace]),
      );
      this.context = (JSON.parse(change.context.document) as JsonObject)['@context'];
      this.contextVersions.set(change.context.id, sequence);
    }
  }
}

export type RegistryView = Readonly<Omit<RegistryState, 'apply'>>;

/** Emits `ontologies` when one is registered, overwritten or removed. */
export class RegistryMirror extends EventEmitter<{ ontologies: [] }> implements RegistryReader {
  private readonly log: RegistryLog<OntologiesChange | DocumentChange | UseChange>;
  private state = new RegistryState('');
  private readonly catchUps = new Turns();

  constructor(bus: Bus) {
    super();
    this.log = new RegistryLog(bus);
    this.setMaxListeners(0);
  }

  get knownPrefixes(): Prefixes {
    return this.state.prefixes;
  }

  /** Hears of changes as they happen, until the signal or a failure. */
  async follow(signal: AbortSignal): Promise<void> {
    const { streamId, sequence } = await this.current();
    try {
      for await (const position of this.log.positionsAfter({ streamId, sequence }, signal))
        await this.reach(position);
    } catch (error) {
      if (error instanceof StreamRewoundError) this.forget();
      throw error;
    }
  }

  async current(): Promise<RegistryView> {
    const { streamId, sequence } = this.state;
    const end = await this.log.end();
    if (end.streamId === streamId && end.sequence < sequence) this.forget();
    await this.reach(end);
    return this.state;
  }

  async prefixes(): Promise<Prefixes> {
    return (await this.current()).prefixes;
  }

  /** A copy that was put, a context that a registration cites, or a version of the merged context. */
  async document(url: string): Promise<LocalDocument | undefined> {
    const registry = await this.current();
    const local = registry.documents.get(documentKey(url)) ?? registry.cited(url);
    const sequence = registry.contextVersions.get(CONTEXT_VERSION_URL.exec(url)?.[1] ?? '');
    if (local || sequence === undefined) return local;
    const { context } = (await this.log.read(sequence)) as OntologiesChange;
    return { mediaType: RDF_FORMATS.jsonld.mediaType, text: context.document };
  }

  /** The statements of an ontology as N-Triples, or nothing if it is not registered. */
  async triples(prefix: string): Promise<string | undefined> {
    const ontology = (await this.current()).ontologies.get(prefix);
    if (!ontology) return undefined;
    const { registered } = (await this.log.read(ontology.sequence)) as OntologiesChange;
    return registered.find((entry) => entry.prefix === prefix)?.triples.join('\n');
  }

  /** Records which ontologies a dataset uses, and returns the version of each that is registered. */
  async use({ id }: Dataset, prefixes: readonly string[]): Promise<Map<string, string>> {
    // A dataset that has no use for the registry does not depend on it.
    if (prefixes.length === 0 && !this.state.uses.get(id)?.length) return new Map();
    for (;;) {
      const { streamId, sequence, ontologies, uses } = await this.current();
      const versions = new Map<string, string>();
      for (const prefix of [...prefixes].sort()) {
        const ontology = ontologies.get(prefix);
        if (ontology) versions.set(prefix, `${streamId} ${ontology.sequence}`);
      }
      const change = { datasetId: id, uses: [...versions.keys()] };
      if (isDeepStrictEqual(uses.get(id) ?? [], change.uses)) return versions;
      await this.log.append(change, { streamId, sequence });
    }
  }

  /** The stream has gone backward, so what was read from it no longer holds. The next read starts over. */
  private forget(): void {
    this.state.streamId = '';
  }

  private async reach({ streamId, sequence }: RegistryPosition): Promise<void> {
    if (this.state.streamId === streamId && this.state.sequence >= sequence) return;
    await this.catchUps.take(async () => {
      const before = this.state.prefixes;
      const state = this.state.streamId === streamId ? this.state : new RegistryState(streamId);
      try {
        while (state.sequence < sequence) state.apply(await this.log.read(state.sequence + 1));
        this.state = state;
      } finally {
        if (this.state.prefixes !== before) this.emit('ontologies');
      }
    });
  }
}
