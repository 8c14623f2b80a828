import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { localFirst, messageOf } from '#dataset';
import { Bus, RegistryLog, RegistryMirror } from '#events';
import {
  CONFIG,
  documentLimits,
  fetchPolicy,
  keepRunning,
  Lifecycle,
  pause,
  type Config,
  type Database,
  type Transaction,
} from '#platform';
import { allowListFetcher, type Json, type Warn } from '#rdf';
import { DatasetUses } from './dataset-uses.js';
import { registering, removing, replacedBy } from './decisions.js';
import type { ContextVersion, Contribution, Contributor, RegistryMessage, Vocabulary } from './model.js';
import { readOwl, type Sources } from './owl.js';
import { Projection } from './projection.js';
import type { Registration } from './registration.js';

/** The injection token of `Database`. */
export const DATABASE = Symbol('Database');

export interface OntologySummary extends Vocabulary {
  /** How many triples its OWL has. */
  readonly triples: number;
}

export interface OntologyDetails extends OntologySummary {
  readonly owl?: Json;
  readonly jsonldContext?: Json;
}

const PROBE_MS = 2000;

const IN_ORDER = { position: 'asc' } as const;
const SUMMARY = { prefix: true, namespace: true, tripleCount: true } as const;
const VERSION = { id: true, document: true } as const;

/** Reads come from the projection. A write is decided on one state, and stands only if the stream is still at it. */
@Injectable()
export class Registry implements OnApplicationBootstrap, OnApplicationShutdown {
  readonly sources: Sources;
  private readonly log: RegistryLog<RegistryMessage>;
  private readonly projection: Projection;
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    @Inject(CONFIG) config: Config,
    @Inject(DATABASE) private readonly database: Database,
    private readonly lifecycle: Lifecycle,
    private readonly uses: DatasetUses,
    bus: Bus,
    mirror: RegistryMirror,
  ) {
    this.log = new RegistryLog(bus);
    this.projection = new Projection(this.log, database);
    this.sources = {
      fetch: localFirst(mirror, allowListFetcher(fetchPolicy(config))),
      limits: { ...documentLimits(config), maxBytes: config.maxTextSize },
    };
  }

  onApplicationBootstrap(): void {
    void this.watchReadiness();
  }

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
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
    const written = this.lastWrite.then(async () => {
      while (true) {
        const [current, position] = await this.projection.read(
          async (tables, at) => [await contributors(tables), at] as const,
        );
        const change = await decide(current);
        if ('removed' in change) await this.uses.check(change);
        if (await this.log.append(change, position)) return;
      }
    });
    this.lastWrite = written.catch(() => undefined);
    return written;
  }

  /** Ready means that the tables have caught up, and that Postgres still answers. */
  private async watchReadiness(): Promise<void> {
    const { stopping } = this.lifecycle;
    let isReady = false;
    this.lifecycle.requireForReadiness(() => (isReady ? undefined : 'The registry is waiting for Postgres.'));
    const watch = async (): Promise<void> => {
      await this.list();
      while (!stopping.aborted && (isReady = await this.database.isReachable()))
        await pause(PROBE_MS, stopping);
    };
    await keepRunning(watch, (error) => new Logger('registry').warn(messageOf(error)), stopping);
  }
}

async function contributors(tables: Transaction): Promise<Contributor[]> {
  const rows = await tables.ontology.findMany({
    select: { prefix: true, namespace: true, contribution: true },
    orderBy: IN_ORDER,
  });
  return rows.map((row) => ({ ...row, contribution: JSON.parse(row.contribution) as Contribution }));
}
