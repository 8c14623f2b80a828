import { Readable } from 'node:stream';
import { All, Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { ask, Bus, Catalog, type Dataset } from '#events';
import { Exchange, Http, invalidParameter, pause, Requires, single } from '#platform';
import { CorollaryError } from '#rdf';
import { Backups } from './backups.js';
import { Tasks, type Task } from './tasks.js';

const DEFAULT_SLEEP_MS = 5000;
const MAX_SLEEP_MS = 20_000;

/** Fuseki's routes for work in the background. */
@Controller('$')
@Requires('admin')
export class TasksController {
  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly tasks: Tasks,
    private readonly backups: Backups,
  ) {}

  @Get('tasks')
  list(): Promise<Task[]> {
    return this.tasks.list();
  }

  @Get('tasks/:id')
  async get(@Param('id') id: string): Promise<Task> {
    const task = (await this.tasks.list()).find(({ taskId }) => taskId === id);
    if (task) return task;
    throw new CorollaryError(
      'not-found',
      'unknown-task',
      `There is no task ${JSON.stringify(id)}. /$/tasks lists the recent ones.`,
    );
  }

  @Post(['backup/:name', 'backups/:name'])
  async backup(@Http() exchange: Exchange, @Param('name') name: string): Promise<object> {
    await this.subject(name);
    const authorization = exchange.header('authorization');
    return this.start(exchange, 'Backup', (signal) => this.backups.take(name, authorization, signal));
  }

  @All('backups-list')
  async listBackups(): Promise<object> {
    return { backups: await this.backups.list() };
  }

  @Get('backups/:name')
  async download(@Http() exchange: Exchange, @Param('name') name: string): Promise<Readable> {
    const chunks = await this.backups.read(name);
    exchange.setHeader('Content-Type', 'application/gzip');
    return Readable.from(chunks, { objectMode: false });
  }

  @Delete('backups/:name')
  removeBackup(@Http() exchange: Exchange, @Param('name') name: string): Promise<void> {
    exchange.beforeChange();
    return this.backups.remove(name);
  }

  @Post('compact/:name')
  async compact(@Http() exchange: Exchange, @Param('name') name: string): Promise<object> {
    exchange.tolerate(['deleteOld']);
    const dataset = await this.subject(name);
    return this.start(exchange, 'Compact', (signal) =>
      ask(this.bus, this.catalog, dataset, { kind: 'compact' }, signal),
    );
  }

  /** A task that does nothing, for trying out a client. */
  @Post('sleep')
  async sleep(@Http() exchange: Exchange): Promise<object> {
    const interval = Number(single(await exchange.parameters(), 'interval') ?? DEFAULT_SLEEP_MS);
    if (!(interval >= 0 && interval <= MAX_SLEEP_MS)) {
      throw invalidParameter(`"interval" must be from 0 to ${MAX_SLEEP_MS} milliseconds.`);
    }
    return this.start(exchange, 'sleep', (signal) => pause(interval, signal));
  }

  /** Fuseki answers 400 here for an unknown dataset. */
  private subject(name: string): Promise<Dataset> {
    return this.catalog.getActive(name).catch((error: unknown) => {
      throw error instanceof CorollaryError && error.kind === 'not-found'
        ? new CorollaryError('invalid', error.code, error.message)
        : error;
    });
  }

  private async start(
    exchange: Exchange,
    kind: string,
    work: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<object> {
    exchange.beforeChange();
    const taskId = await this.tasks.start(kind, work);
    exchange.setHeader('Location', `${exchange.serverUrl}/$/tasks/${taskId}`);
    return { taskId, requestId: Number(taskId) };
  }
}
