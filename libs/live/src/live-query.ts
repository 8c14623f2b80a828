/**
 * One query and everyone who follows it.
 *
 * Commits and newcomers wait in one queue, and are taken in order, apart from the commits themselves: a commit
 * only leaves snapshots of the store here. A query that falls behind takes the waiting commits as one, and one
 * that passes its limit of time or memory fails, so no query holds old versions for long.
 */
import { randomBytes } from 'node:crypto';
import { CorollaryError, type QuadStore, type Snapshot } from '#rdf';
import { Answers, type AnswerOptions } from './answers.js';
import type { RowCount } from './bag.js';
import { eventBytes, rowsOf, type LiveEvent } from './live-events.js';
import { inTurn } from './pacer.js';
import type { Plan } from './plan.js';
import { Subscription } from './subscription.js';
import { Changes, type Matches } from './watches.js';

export interface Commit {
  readonly revision: number;
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** Nothing if the answers must be computed afresh. */
  readonly matches: Matches[] | undefined;
}

type Task =
  | { readonly type: 'load'; readonly view: Snapshot }
  | { readonly type: 'commit'; readonly queuedAt: number; commit: Commit }
  | {
      readonly type: 'join';
      readonly subscription: Subscription;
      readonly revision: number;
      readonly lastId?: string;
    };

const MAX_LAG_MILLISECONDS = 5000;
const MAX_HISTORY_BYTES = 256 * 2 ** 10;

export class LiveQuery {
  /** Those that wait in the queue too. */
  private readonly subscriptions = new Set<Subscription>();
  private readonly started = new Set<Subscription>();
  private readonly queue: Task[] = [];
  private readonly closing = new AbortController();
  private readonly options: AnswerOptions;
  private answers: Answers | undefined;
  private isWorking = false;

  /** Part of each event's id, since two runs of one query need not have the same answers. */
  private readonly token = randomBytes(6).toString('hex');
  /** Every delta after `historyStart`. */
  private readonly history: LiveEvent[] = [];
  private historyBytes = 0;

  /** @param onUnused Called when its last subscription has ended. */
  constructor(
    readonly plan: Plan,
    private readonly store: QuadStore,
    private historyStart: number,
    options: AnswerOptions,
    private readonly maxSeconds: number | undefined,
    private readonly onUnused: () => void,
  ) {
    this.options = { ...options, signal: this.closing.signal };
    this.enqueue({ type: 'load', view: store.snapshot() });
  }

  /** Whether someone could resume it. */
  get isUsable(): boolean {
    return this.answers !== undefined && !this.closing.signal.aborted;
  }

  subscribe(revision: number, lastId: string | undefined): Subscription {
    const variables = this.plan.query.variables.map((variable) => variable.slice(1));
    const subscription = new Subscription(variables, () => {
      this.started.delete(subscription);
      if (this.subscriptions.delete(subscription) && this.subscriptions.size === 0) this.onUnused();
    });
    this.subscriptions.add(subscription);
    this.enqueue({ type: 'join', subscription, revision, lastId });
    return subscription;
  }

  follow(commit: Commit): void {
    this.enqueue({ type: 'commit', queuedAt: performance.now(), commit });
    this.catchUp();
  }

  close(error?: unknown): void {
    if (this.closing.signal.aborted) return;
    this.closing.abort(error);
    this.queue.splice(0).forEach(release);
    if (!this.isWorking) this.answers?.close();
    if (this.subscriptions.size === 0) this.onUnused();
    for (const subscription of this.subscriptions) subscription.end(error);
  }

  private enqueue(task: Task): void {
    this.queue.push(task);
    if (!this.isWorking) void this.work();
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    while (this.queue.length > 0) await inTurn(() => this.takeTask());
    this.isWorking = false;
    if (this.closing.signal.aborted) this.answers?.close();
  }

  private async takeTask(): Promise<void> {
    this.catchUp();
    const task = this.queue.shift();
    if (!task) return;
    const { maxSeconds } = this;
    const timer = maxSeconds && setTimeout(() => this.close(tookTooLong(maxSeconds)), maxSeconds * 1000);
    try {
      if (task.type === 'load') this.answers = await this.load(task.view);
      else if (this.answers && task.type === 'commit') await this.advance(this.answers, task.commit);
      else if (this.answers && task.type === 'join') await this.admit(this.answers, task);
    } catch (error) {
      this.close(error);
    } finally {
      clearTimeout(timer);
      release(task);
    }
  }

  /** Joins the commits that wait next to each other, once the oldest has waited too long. */
  private catchUp(): void {
    const { queue } = this;
    const oldest = queue.find((task) => task.type === 'commit');
    if (!oldest || performance.now() - oldest.queuedAt < MAX_LAG_MILLISECONDS) return;
    for (const task of queue.splice(0)) {
      const last = queue.at(-1);
      if (last?.type === 'commit' && task.type === 'commit') last.commit = joined(last.commit, task.commit);
      else queue.push(task);
    }
  }

  private async load(view: Snapshot, plan = this.plan): Promise<Answers> {
    const answers = new Answers(plan, this.options);
    try {
      await answers.load(view);
      return answers;
    } catch (error) {
      answers.close();
      if (!plan.leaner || !(error instanceof CorollaryError) || error.code !== 'query-memory') throw error;
      return this.load(view, plan.leaner);
    }
  }

  private async advance(answers: Answers, { revision, before, after, matches }: Commit): Promise<void> {
    const changes = answers.plan.root && matches && new Changes(this.plan.patterns, matches);
    const change = changes && !changes.areTooMany ? await answers.advance(before, after, changes) : undefined;
    this.publish(revision, change ?? (await this.runAgain(answers, after)));
  }

  private async runAgain(earlier: Answers, view: Snapshot): Promise<RowCount[]> {
    this.answers = await this.load(view, earlier.plan);
    earlier.close();
    return this.answers.changeSince(earlier);
  }

  private publish(revision: number, change: readonly RowCount[]): void {
    if (change.length === 0) return;
    const { length } = this.plan.query.variables;
    const [added, removed] = [rowsOf(change, length, 1), rowsOf(change, length, -1)];
    const event = { type: 'delta', ...this.placeOf(revision, change), added, removed } as const;
    for (const subscription of this.started) subscription.push(event);
    this.history.push(event);
    this.historyBytes += event.bytes;
    while (this.historyBytes > MAX_HISTORY_BYTES) {
      const [forgotten] = this.history.splice(0, 1);
      this.historyBytes -= forgotten.bytes;
      this.historyStart = forgotten.revision;
    }
  }

  private async admit(
    answers: Answers,
    { subscription, revision, lastId }: Task & { type: 'join' },
  ): Promise<void> {
    const seen = lastId?.endsWith(`-${this.token}`) ? Number.parseInt(lastId) : NaN;
    if (seen >= this.historyStart && seen <= revision) {
      subscription.start(this.history.filter((event) => event.revision > seen));
    } else {
      const listed = await answers.list(this.store.current);
      const rows = rowsOf(listed, subscription.variables.length, 1);
      subscription.start([{ type: 'snapshot', ...this.placeOf(revision, listed), rows }]);
    }
    if (!subscription.hasEnded) this.started.add(subscription);
  }

  private placeOf(
    revision: number,
    entries: readonly RowCount[],
  ): Pick<LiveEvent, 'id' | 'revision' | 'bytes'> {
    return { id: `${revision}-${this.token}`, revision, bytes: eventBytes(entries) };
  }
}

function release(task: Task): void {
  if (task.type === 'load') task.view.release();
  if (task.type === 'commit') for (const view of [task.commit.before, task.commit.after]) view.release();
}

function joined(first: Commit, second: Commit): Commit {
  first.after.release();
  second.before.release();
  for (const matches of second.matches ?? []) first.matches?.push(matches);
  return { ...second, before: first.before, matches: second.matches && first.matches };
}

function tookTooLong(seconds: number): CorollaryError {
  const message = `The live query was stopped after ${seconds} s on one revision. Narrow it, or raise the limit on a query's time.`;
  return new CorollaryError('unavailable', 'query-timeout', message);
}
