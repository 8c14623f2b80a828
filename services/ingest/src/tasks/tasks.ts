import { setMaxListeners } from 'node:events';
import { Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import { isExpected, messageOf, problemOf } from '#dataset';
import { Catalog, explainBusError, persist } from '#events';
import { CorollaryError } from '#rdf';

/** As Fuseki describes a task. `error` says why one failed. */
export interface Task {
  readonly task: string;
  readonly taskId: string;
  readonly started: string;
  readonly finished?: string;
  readonly success?: boolean;
  readonly error?: string;
}

interface TaskList {
  readonly lastId: number;
  /** `seenAt` is the last sign of life from the process that runs the task. */
  readonly tasks: readonly { task: Task; seenAt: number }[];
}

const KEY = 'tasks';
const MAX_RUNNING = 4;
const KEPT_FINISHED = 20;
const SIGN_OF_LIFE_MS = 10_000;
const LOST_AFTER_MS = 60_000;

const logger = new Logger('tasks');

/** Background jobs. Their list is in NATS, so any ingest replica can answer for them. */
@Injectable()
export class Tasks implements OnApplicationShutdown {
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();

  constructor(private readonly catalog: Catalog) {
    setMaxListeners(0, this.stopping.signal);
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopping.abort(new CorollaryError('unavailable', 'stopping', 'The service was stopped.'));
    await Promise.all(this.running);
  }

  async list(): Promise<Task[]> {
    return withLostOnesFailed((await this.catalog.entries.get<TaskList>(KEY))?.value).tasks.map(
      ({ task }) => task,
    );
  }

  /** Returns the task's id. */
  async start(kind: string, work: (signal: AbortSignal) => Promise<unknown>): Promise<string> {
    const { lastId } = await this.change(({ lastId, tasks }) => {
      const finished = tasks.filter(({ task }) => task.finished);
      if (tasks.length - finished.length >= MAX_RUNNING) {
        throw new CorollaryError(
          'invalid',
          'too-many-tasks',
          `${MAX_RUNNING} tasks are running. Wait for one to finish.`,
        );
      }
      const dropped = finished.slice(0, -KEPT_FINISHED);
      const task = { task: kind, taskId: String(lastId + 1), started: new Date().toISOString() };
      return {
        lastId: lastId + 1,
        tasks: [...tasks.filter((entry) => !dropped.includes(entry)), { task, seenAt: Date.now() }],
      };
    });
    const done = this.run(String(lastId), work).finally(() => this.running.delete(done));
    this.running.add(done);
    return String(lastId);
  }

  private async run(id: string, work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    const signOfLife = setInterval(() => void this.update(id, {}), SIGN_OF_LIFE_MS);
    const result = await work(this.stopping.signal).then(
      () => ({ success: true }),
      (thrown: unknown) => {
        const error = explainBusError(this.stopping.signal.reason ?? thrown);
        if (!isExpected(error)) logger.error(error);
        return { success: false, error: problemOf(error).detail };
      },
    );
    clearInterval(signOfLife);
    await this.update(id, { finished: new Date().toISOString(), ...result });
  }

  private async update(id: string, fields: Partial<Task>): Promise<void> {
    await this.change(({ lastId, tasks }) => ({
      lastId,
      tasks: tasks.map((entry) =>
        entry.task.taskId === id ? { task: { ...entry.task, ...fields }, seenAt: Date.now() } : entry,
      ),
    })).catch((error: unknown) =>
      logger.warn(`Could not record the state of task ${id}: ${messageOf(error)}`),
    );
  }

  private async change(edit: (list: TaskList) => TaskList): Promise<TaskList> {
    const { entries } = this.catalog;
    for (;;) {
      const entry = await entries.get<TaskList>(KEY);
      const list = edit(withLostOnesFailed(entry?.value));
      if (await persist(() => entries.swap(KEY, list, entry?.revision))) return list;
    }
  }
}

function withLostOnesFailed({ lastId, tasks }: TaskList = { lastId: 0, tasks: [] }): TaskList {
  const failed = tasks.map(({ task, seenAt }) => {
    const isLost = !task.finished && Date.now() - seenAt > LOST_AFTER_MS;
    const loss = {
      finished: new Date(seenAt).toISOString(),
      success: false,
      error: 'The process that ran it is gone.',
    };
    return { task: isLost ? { ...task, ...loss } : task, seenAt };
  });
  return { lastId, tasks: failed };
}
