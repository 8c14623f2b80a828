import { Inject, Injectable } from '@nestjs/common';
import { localFirst } from '#dataset';
import { RegistryLog, RegistryMirror, Turns } from '#events';
import { CONFIG, documentLimits, fetchPolicy, type Config, type Transaction } from '#platform';
import { allowListFetcher, type Json, type Warn } from '#rdf';
import { DatasetUses } from './dataset-uses.js';
import { registering, removing, replacedBy } from './decisions.js';
import type { ContextVersion, Contribution, Contributor, RegistryMessage, Vocabulary } from './model.js';
import { readOwl, type Sources } from './owl.js';
import { Projection } from './projection.js';
import type { Registration } from './registration.js';

export interface OntologySummary extends Vocabulary {
  /** How many triples its OWL has. */
  readonly triples: number;
}

export interface OntologyDetails extends OntologySummary {
  readonly owl?: Json;
  readonly jsonldContext?: Json;
}

const IN_ORDER = { position: 'asc' } as const;
const SUMMARY = { prefix: true, namespace: true, tripleCount: true } as const;
const VERSION = { id: true, document: true } as const;

/** The ontologies. Reads come from Postgres. A change is appended to the stream only if no other got there first. */
@Injectable()
export class Registry {
  readonly sources: Sources;
  private readonly writes = new Turns();

  constructor(
    @Inject(CONFIG) config: Config,
    private readonly log: RegistryLog<RegistryMessage>,
    private readonly projection: Projection,
    private readonly uses: DatasetUses,
    mirror: RegistryMirror,
  ) {
    this.sources = {
      fetch: localFirst(mirror, allowListFetcher(fetchPolicy(config))),
      limits: { ...documentLimits(config), maxBytes: config.maxTextSize },
    };
  }

  async list(): Promise<OntologySummary[]> {
    const rows = await this.projection.read((tables) =>
      tables.ontology.findMany({ select: SUMMARY, orderBy: IN_ORDER }),
    );
    return rows.map(({ prefix, namespace, tripleCount }) => ({ prefix, namespace, triples: tripleCount }));
  }

  async find(prefix: string): Promise<OntologyDetails | undefined> {
    const select = { ...SUMMARY, owl: true, jsonldContext: true } as const;
    const row = await this.projection.read((tables) =>
      tables.ontology.findUnique({ where: { prefix }, select }),
    );
    if (!row) return undefined;
    const [owl, jsonldContext] = [row.owl, row.jsonldContext].map((json) =>
      json === null ? undefined : (JSON.parse(json) as Json),
    );
    return { prefix, namespace: row.namespace, triples: row.tripleCount, owl, jsonldContext };
  }

  currentContext(): Promise<ContextVersion> {
    return this.projection.read((tables) =>
      tables.contextVersion.findFirstOrThrow({ select: VERSION, orderBy: { sequence: 'desc' } }),
    );
  }

  contextVersion(id: string): Promise<ContextVersion | null> {
    return this.projection.read((tables) =>
      tables.contextVersion.findUnique({ where: { id }, select: VERSION }),
    );
  }

  async register(registration: Registration, warn: Warn): Promise<OntologySummary> {
    // A taken prefix is refused before anything is fetched for it.
    replacedBy(registration, await this.list());
    const triples = await readOwl(registration, this.sources, warn);
    await this.write((current) => registering(registration, triples, current, this.sources));
    if (registration.overwrite) await this.uses.awaitRefresh(registration.prefix);
    return { prefix: registration.prefix, namespace: registration.namespace, triples: triples.length };
  }

  remove(prefix: string): Promise<void> {
    return this.write((current) => removing(prefix, current));
  }

  /** The writes of one replica take turns, which only saves them from deciding again and again. */
  write(decide: (current: Contributor[]) => RegistryMessage | Promise<RegistryMessage>): Promise<void> {
    return this.writes.take(async () => {
      while (true) {
        const [current, position] = await this.projection.read(
          async (tables, at) => [await contributors(tables), at] as const,
        );
        const change = await decide(current);
        if ('removed' in change) await this.uses.check(change);
        if (await this.log.append(change, position)) return;
      }
    });
  }
}

async function contributors(tables: Transaction): Promise<Contributor[]> {
  const rows = await tables.ontology.findMany({
    select: { prefix: true, namespace: true, contribution: true },
    orderBy: IN_ORDER,
  });
  return rows.map((row) => ({ ...row, contribution: JSON.parse(row.contribution) as Contribution }));
}
