/**
 * The running results of a group that is too large to be reduced afresh at each change.
 *
 * It keeps a reducer for each of a few rounds, and tells them of every member that comes or goes. For another round it
 * moves the nearest reducer there, if few members differ between the two, or else fills a new one.
 */
import type { Row, TermText } from '#rdf';
import { ALWAYS, holdsAt, indexAfter, roundsOf, stepAfter, type Timeline } from '../network/timeline.js';
import type { Reducer } from '../program.js';

const MAX_REDUCERS = 32;
const FEW_MEMBERS = 64;

interface Running {
  readonly reducer: Reducer;
  round: number;
  size: number;
}

export interface Members {
  rows(): Row[];
  timelineOf(row: Row): Timeline;
  textOf(row: Row): TermText;
  newReducer(): Reducer;
}

export class LargeGroup {
  size = 0;
  private readonly running: Running[] = [];
  /** The members that come or go at each round. */
  private readonly changing = new Map<number, Set<Row>>();
  /** Those rounds in order, as a timeline. */
  private readonly steps: number[] = [];

  constructor(private readonly members: Members) {
    for (const row of members.rows()) {
      const timeline = members.timelineOf(row);
      if (timeline.length > 0) this.change(row, timeline, 1);
    }
  }

  changeAfter(round: number): number {
    return stepAfter(this.steps, round);
  }

  changingAt(round: number): Row[] {
    return [...(this.changing.get(round) ?? [])];
  }

  change(row: Row, timeline: Timeline, count: 1 | -1): void {
    this.size += count;
    for (const running of this.running) if (holdsAt(timeline, running.round)) this.add(running, row, count);
    for (const round of timeline === ALWAYS ? [] : roundsOf(timeline)) {
      const rows = this.changing.get(round) ?? new Set();
      if (rows.size === 0) {
        this.changing.set(round, rows);
        this.steps.splice(indexAfter(this.steps, round), 0, round, 1);
      }
      if (count > 0) rows.add(row);
      else if (rows.delete(row) && rows.size === 0) {
        this.changing.delete(round);
        this.steps.splice(indexAfter(this.steps, round) - 2, 2);
      }
    }
  }

  /** Nothing if it has no members in that round. */
  resultAt(round: number): TermText | undefined {
    const { reducer, size } = this.running.find((each) => each.round === round) ?? this.bringTo(round);
    return size > 0 ? reducer.result() : undefined;
  }

  private bringTo(round: number): Running {
    // Members that alternate differ between an even and an odd round, without a step between the two.
    const nearest = this.running
      .filter((each) => (each.round & 1) === (round & 1) || this.changing.size === 0)
      .sort((left, right) => Math.abs(left.round - round) - Math.abs(right.round - round))
      .at(0);
    if (!nearest) return this.fill(round);
    const [low, high] = [Math.min(nearest.round, round), Math.max(nearest.round, round)];
    const between = roundsOf(this.steps.slice(indexAfter(this.steps, low), indexAfter(this.steps, high)))
      .filter((step) => (step & 1) === (round & 1))
      .flatMap((step) => this.changing.get(step) ?? []);
    const differences = between.reduce((sum, { size }) => sum + size, 0);
    if (differences > FEW_MEMBERS && this.running.length < MAX_REDUCERS) return this.fill(round);
    for (const row of new Set(between.flatMap((rows) => [...rows]))) {
      const timeline = this.members.timelineOf(row);
      const count = Number(holdsAt(timeline, round)) - Number(holdsAt(timeline, nearest.round));
      if (count !== 0) this.add(nearest, row, count);
    }
    nearest.round = round;
    return nearest;
  }

  private fill(round: number): Running {
    const running = { reducer: this.members.newReducer(), round, size: 0 };
    for (const row of this.members.rows())
      if (holdsAt(this.members.timelineOf(row), round)) this.add(running, row, 1);
    this.running.push(running);
    return running;
  }

  private add(running: Running, row: Row, count: number): void {
    running.reducer.add(this.members.textOf(row), count);
    running.size += count;
  }
}
