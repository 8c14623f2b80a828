/**
 * The registry's tables, as a projection of its stream.
 *
 * - The cursor moves in the transaction that applies a change, and only from the change before it. So any number of
 *   replicas can share the tables, and a repeated transaction does nothing.
 * - Every read first catches up with the stream. That makes reads strong on each replica, and is also all it takes
 *   to rebuild tables that were lost.
 */
import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { messageOf } from '#dataset';
import { RegistryLog, type RegistryPosition } from '#events';
import { keepRunning, Lifecycle, pause, type Database, type Transaction } from '#platform';
import { founding } from './decisions.js';
import type { RegistryChange, RegistryMessage } from './model.js';

/** The injection token of `Database`. */
export const DATABASE = Symbol('Database');

const PROJECTION = 'registry';
const PROBE_MS = 2000;

const logger = new Logger('registry');

@Injectable()
export class Projection implements OnApplicationBootstrap, OnApplicationShutdown {
  private agreedAt: number | undefined;

  constructor(
    private readonly log: RegistryLog<RegistryMessage>,
    @Inject(DATABASE) private readonly database: Database,
    private readonly lifecycle: Lifecycle,
  ) {}

  /** The service is ready once the tables have caught up, and for as long as Postgres answers. */
  onApplicationBootstrap(): void {
    const { stopping } = this.lifecycle;
    let isReady = false;
    this.lifecycle.requireForReadiness(() => isReady, 'The registry is waiting for Postgres.');
    const watch = async (): Promise<void> => {
      await this.read(() => Promise.resolve());
      while (!stopping.aborted && (isReady = await this.database.isReachable()))
        await pause(PROBE_MS, stopping);
    };
    void keepRunning(watch, (error) => logger.warn(messageOf(error)), stopping);
  }

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
  }

  /** Runs a query on tables that hold every change acknowledged before the call. */
  async read<Result>(
    query: (tables: Transaction, position: RegistryPosition) => Promise<Result>,
  ): Promise<Result> {
    while (true) {
      // The cursor is read first, so that only a stream that has really lost messages can be behind it.
      const cursor = await this.database.read(cursorOf);
      const end = await this.log.end();
      if (end.sequence === 0) {
        await this.log.append(founding(), end);
        continue;
      }
      await this.catchUp(cursor, end);
      const answer = await this.database.read(async (tables) => {
        const position = await cursorOf(tables);
        const isCurrent = position.streamId === end.streamId && position.sequence >= end.sequence;
        return isCurrent ? { result: await query(tables, position) } : undefined;
      });
      if (answer) return answer.result;
    }
  }

  private async catchUp(
    cursor: RegistryPosition,
    { streamId, sequence: last }: RegistryPosition,
  ): Promise<void> {
    const follows = cursor.streamId === streamId && cursor.sequence <= last && (await this.agrees(cursor));
    if (!follows) await this.move(cursor, { streamId, sequence: 0 }, clear);
    for (let sequence = follows ? cursor.sequence + 1 : 1; sequence <= last; sequence++) {
      const change = await this.log.read(sequence);
      await this.move({ streamId, sequence: sequence - 1 }, { streamId, sequence }, (tables) =>
        'context' in change ? apply(tables, change, sequence) : Promise.resolve(),
      );
    }
  }

  /** A stream that lost its tail may have grown back with other changes. That takes a restart of NATS. */
  private async agrees(cursor: RegistryPosition): Promise<boolean> {
    const { connections } = this.log;
    if (this.agreedAt === connections) return true;
    const latest = await this.database.read((tables) =>
      tables.contextVersion.findFirst({
        where: { sequence: { lte: cursor.sequence } },
        orderBy: { sequence: 'desc' },
        select: { id: true, sequence: true },
      }),
    );
    const change = latest && (await this.log.read(Number(latest.sequence)));
    if (change && !('context' in change && change.context.id === latest.id)) return false;
    this.agreedAt = connections;
    return true;
  }

  private move(
    from: RegistryPosition,
    to: RegistryPosition,
    update: (tables: Transaction) => Promise<void>,
  ): Promise<void> {
    return this.database.write(PROJECTION, async (tables) => {
      const { streamId, sequence } = await cursorOf(tables);
      if (streamId !== from.streamId || sequence !== from.sequence) return;
      await update(tables);
      await tables.projectionCursor.upsert({
        where: { projection: PROJECTION },
        create: { projection: PROJECTION, ...to },
        update: to,
      });
    });
  }
}

async function cursorOf(tables: Transaction): Promise<RegistryPosition> {
  const cursor = await tables.projectionCursor.findUnique({ where: { projection: PROJECTION } });
  return { streamId: cursor?.streamId ?? '', sequence: Number(cursor?.sequence ?? 0) };
}

async function clear(tables: Transaction): Promise<void> {
  const prefixes = (await tables.ontology.findMany({ select: { prefix: true } })).map(({ prefix }) => prefix);
  if (prefixes.length > 0) {
    logger.warn(
      `The registry's stream has gone backward or was made anew, and the registry now follows it. Register again whichever of these it lacks: ${prefixes.join(', ')}.`,
    );
  }
  await tables.ontology.deleteMany();
  await tables.contextVersion.deleteMany();
}

async function apply(
  tables: Transaction,
  { removed, registered, context }: RegistryChange,
  sequence: number,
): Promise<void> {
  await tables.ontology.deleteMany({ where: { prefix: { in: [...removed] } } });
  const last = (await tables.ontology.aggregate({ _max: { position: true } }))._max.position ?? 0;
  await tables.ontology.createMany({
    data: registered.map(({ prefix, namespace, owl, jsonldContext, triples, contribution }, index) => ({
      prefix,
      namespace,
      position: last + 1 + index,
      owl: JSON.stringify(owl),
      jsonldContext: JSON.stringify(jsonldContext),
      triples: triples.map((line) => `${line}\n`).join(''),
      tripleCount: triples.length,
      contribution: JSON.stringify(contribution),
    })),
  });
  await tables.contextVersion.upsert({
    where: { id: context.id },
    create: { ...context, sequence },
    update: { sequence },
    select: { id: true },
  });
}
