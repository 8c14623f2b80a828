/**
 * The records' tables, as a projection of each dataset's log and archives.
 *
 * - A set's cursor moves in the transaction that applies the events, and only from where they begin. So replicas can
 *   share the tables, and a repeated transaction does nothing.
 * - A read first catches up with the log. That makes it strong, and is all that it takes to rebuild lost tables.
 * - A large commit takes several transactions. Until the last, `partial` is above 0 and no read is answered.
 */
import { Inject, Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import { messageOf, problem, ProblemError, withDefaults, type RecordEvent } from '#dataset';
import { Bus, Catalog, logBounds, StreamGoneError, type Dataset } from '#events';
import { CONFIG, openDatabase, variableOf, type Config, type Database, type Transaction } from '#platform';
import { RecordHistory } from './record-history.js';
import { applyEvents, dropRecords, RecordReader, type RecordSet } from './tables.js';

type Cursor = Pick<RecordSet, 'sequence' | 'partial'>;

const BATCH_EVENTS = 500;
const BATCH_CHARACTERS = 8 * 1024 * 1024;

const logger = new Logger('records');

@Injectable()
export class RecordProjection implements OnApplicationShutdown {
  private opened: Promise<Database> | undefined;
  private readonly catchingUp = new Map<string, Promise<void>>();
  private readonly lastSeen = new Map<string, RecordSet>();
  private isClosed = false;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
  ) {}

  async onApplicationShutdown(): Promise<void> {
    this.isClosed = true;
    await (await this.opened)?.close();
  }

  /** Connects at the first use, so a server that keeps no records never loads Prisma here. */
  database(): Promise<Database> {
    const { database: url } = this.config;
    if (url === undefined) {
      const detail = `Records need Postgres, and this ingest service has none. Give its URL with --database or ${variableOf('database')}.`;
      throw new ProblemError(problem(501, 'records-need-database', detail));
    }
    if (this.opened) return this.opened;
    this.opened = openDatabase(url);
    this.sweepWhenDatasetsGo();
    return this.opened;
  }

  /** As of the last read. */
  knownSet(dataset: Dataset): RecordSet {
    return this.lastSeen.get(dataset.id) ?? emptySet(dataset);
  }

  /** Runs a query on tables that hold every write acknowledged before the call. */
  async read<Result>(dataset: Dataset, query: (reader: RecordReader) => Promise<Result>): Promise<Result> {
    const database = await this.database();
    const last = await this.logEnd(dataset);
    let confirmed = last;
    for (;;) {
      let cursor = 0;
      const answer = await database.read(async (tables) => {
        const set = await setOf(tables, dataset);
        cursor = set.sequence;
        if (cursor < last || set.partial > 0 || cursor > confirmed) return undefined;
        this.lastSeen.set(dataset.id, set);
        return { result: await query(new RecordReader(tables, set)) };
      });
      if (answer) return answer.result;
      // Tables that are ahead have either met later writes, or hold commits that the log has lost.
      if (cursor <= confirmed) await this.catchUp(dataset);
      else if (cursor > (await this.logEnd(dataset))) await this.drop(dataset.id);
      else confirmed = Infinity;
    }
  }

  historyOf(dataset: Dataset): RecordHistory {
    return new RecordHistory(this.bus, this.catalog, dataset);
  }

  /** The next read rebuilds the tables. */
  async drop(datasetId: string): Promise<void> {
    await (
      await this.database()
    ).write(datasetId, async (tables) => {
      await dropRecords(tables, datasetId);
      await tables.recordSet.deleteMany({ where: { datasetId } });
    });
  }

  /** Starts on what the next read would otherwise have to wait for. */
  prepare(dataset: Dataset): void {
    this.catchUp(dataset).catch((error: unknown) =>
      this.warn(`update the records of ${dataset.name}`, error),
    );
  }

  private async logEnd(dataset: Dataset): Promise<number> {
    try {
      return (await logBounds(this.bus, this.catalog, dataset)).last;
    } catch (error) {
      throw await this.catalog.explainGone(dataset, error);
    }
  }

  private catchUp(dataset: Dataset): Promise<void> {
    const running =
      this.catchingUp.get(dataset.id) ??
      this.follow(dataset).finally(() => this.catchingUp.delete(dataset.id));
    this.catchingUp.set(dataset.id, running);
    return running;
  }

  /** Gives up where another replica has moved the cursor. */
  private async follow(dataset: Dataset): Promise<void> {
    const start = await (await this.database()).read((tables) => setOf(tables, dataset));
    const last = await this.logEnd(dataset);
    if (start.sequence >= last) return;
    let applied: Cursor = start;
    let reached: Cursor = { sequence: start.sequence, partial: 0 };
    let [batch, characters]: [RecordEvent[], number] = [[], 0];
    let skipped = 0;
    for await (const { revision, event } of this.historyOf(dataset).read(start.sequence, last)) {
      if (revision > reached.sequence + 1) reached = { sequence: revision - 1, partial: 0 };
      if (batch.length >= BATCH_EVENTS || characters >= BATCH_CHARACTERS) {
        if (!(await this.move(dataset, applied, reached, batch))) return;
        [applied, batch, characters] = [reached, [], 0];
      }
      reached = { sequence: reached.sequence, partial: reached.partial + 1 };
      // A repair may have replaced the commit that was partly applied.
      if (revision === start.sequence + 1 && skipped++ < start.partial) continue;
      batch.push(event);
      if ('document' in event) characters += event.document.length;
    }
    await this.move(dataset, applied, { sequence: last, partial: 0 }, batch);
  }

  private async move(
    dataset: Dataset,
    from: Cursor,
    to: Cursor,
    events: readonly RecordEvent[],
  ): Promise<boolean> {
    return (await this.database()).write(dataset.id, async (tables) => {
      const set = await setOf(tables, dataset);
      if (set.sequence !== from.sequence || set.partial !== from.partial) return false;
      const moved = { ...(await applyEvents(tables, set, events)), ...to };
      await tables.recordSet.upsert({ where: { datasetId: dataset.id }, create: moved, update: moved });
      return true;
    });
  }

  private sweepWhenDatasetsGo(): void {
    const sweep = (): void =>
      void this.sweep().catch((error: unknown) => this.warn('drop the records of deleted datasets', error));
    let known = this.catalog.known;
    this.catalog.on('change', () => {
      const ids = new Set(this.catalog.known.map(({ id }) => id));
      if (known.some(({ id }) => !ids.has(id))) sweep();
      known = this.catalog.known;
    });
    sweep();
  }

  private async sweep(): Promise<void> {
    const database = await this.database();
    // The sets are read first, so that one which is made meanwhile is not taken for an orphan.
    const sets = await database.read((tables) => tables.recordSet.findMany({ select: { datasetId: true } }));
    const living = new Set((await this.catalog.list()).map(({ id }) => id));
    for (const id of this.lastSeen.keys()) if (!living.has(id)) this.lastSeen.delete(id);
    for (const { datasetId } of sets) if (!living.has(datasetId)) await this.drop(datasetId);
  }

  private warn(action: string, error: unknown): void {
    if (!this.isClosed && !(error instanceof StreamGoneError))
      logger.warn(`Could not ${action}: ${messageOf(error)}`);
  }
}

function emptySet({ id, settings }: Dataset): RecordSet {
  const { baseUrl, baseGraph } = withDefaults(settings);
  return { datasetId: id, sequence: 0, partial: 0, activities: 0, baseUrl, baseGraph };
}

async function setOf(tables: Transaction, dataset: Dataset): Promise<RecordSet> {
  const row = await tables.recordSet.findUnique({ where: { datasetId: dataset.id } });
  return row ? { ...row, sequence: Number(row.sequence) } : emptySet(dataset);
}
