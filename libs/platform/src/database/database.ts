import { setTimeout as delay } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { CorollaryError } from '#rdf';
import { PrismaClient, type Prisma } from './generated/client.js';
import { migrate } from './migrations.js';

export type Transaction = Prisma.TransactionClient;

export interface DatabaseOptions {
  /** How long work waits for a server that is out of reach. The embedded one takes seconds to come back. */
  readonly patienceMs?: number;
}

const RETRY_MS = 200;
const CONNECT_TIMEOUT_MS = 10_000;
const TRANSACTION_TIMEOUT_MS = 60_000;

/**
 * Postgres through Prisma. The server may be late, may restart, and may come back empty: after any failure the
 * migrations are checked again, and the work is repeated.
 */
export class Database {
  private readonly pool: pg.Pool;
  private readonly prisma: PrismaClient;
  private readonly patienceMs: number;
  private migration: Promise<void> | undefined;
  private closed = false;

  constructor(url: string, options: DatabaseOptions = {}) {
    this.patienceMs = options.patienceMs ?? 30_000;
    this.pool = new pg.Pool({
      connectionString: url,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: TRANSACTION_TIMEOUT_MS,
    });
    // A broken connection fails the query that uses it. As an event with no listener, it would end the process.
    this.pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool) });
  }

  /** Runs work that only reads, on one snapshot. */
  read<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.transact('RepeatableRead', work);
  }

  /**
   * Runs work as one transaction, while no other with the same lock runs in any process. The work must be safe to
   * repeat, since the answer to a commit can be lost.
   */
  write<Result>(lock: string, work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.transact('ReadCommitted', async (transaction) => {
      await transaction.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${lock}))`;
      return work(transaction);
    });
  }

  /** Whether the server answers right now. */
  isReachable(): Promise<boolean> {
    return this.pool.query('SELECT 1').then(
      () => true,
      () => false,
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.prisma.$disconnect();
    await this.pool.end();
  }

  private async transact<Result>(
    isolationLevel: Prisma.TransactionIsolationLevel,
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Result> {
    const options = { isolationLevel, maxWait: CONNECT_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS };
    for (let attempt = 1; ; attempt++) {
      await (this.migration ??= this.migrateWhenReachable());
      try {
        return await this.prisma.$transaction(work, options);
      } catch (error) {
        // What fails again and again on a server that answers in between is no outage.
        if (error instanceof CorollaryError || attempt === 3) throw error;
        this.migration = undefined;
      }
    }
  }

  private async migrateWhenReachable(): Promise<void> {
    const deadline = Date.now() + this.patienceMs;
    while (true) {
      let connection: pg.PoolClient | undefined;
      try {
        connection = await this.pool.connect();
        await migrate(connection);
        connection.release();
        return;
      } catch (cause) {
        connection?.release(true);
        if (this.closed || Date.now() >= deadline) {
          this.migration = undefined;
          throw unavailable(cause as NodeJS.ErrnoException);
        }
      }
      await delay(RETRY_MS);
    }
  }
}

function unavailable(cause: NodeJS.ErrnoException): CorollaryError {
  return new CorollaryError(
    'unavailable',
    'database-unavailable',
    `Postgres cannot be used (${cause.message || (cause.code ?? cause.name)}). Check the server, and try again.`,
    { cause },
  );
}
