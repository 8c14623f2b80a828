import { NO_TERM, type Row, type TermId, type TermText } from '#rdf';
import { holdsAt, stepAfter } from '../network/timeline.js';
import type { AggregateSpec } from '../program.js';
import { LargeGroup } from './large-group.js';
import { Operator, type Reading } from './operator.js';

/** A smaller group is reduced afresh, and takes no memory. */
const LARGE_GROUP_SIZE = 32;

/** Holds the result of each group that has members. A key is a group, and a value is its result. */
export class Aggregate extends Operator<AggregateSpec> {
  private readonly largeGroups = new Map<TermId, LargeGroup>();

  notice(row: Row, isLinked: boolean, from: number): void {
    const group = this.keyOf(row);
    this.reconsider(group, from);
    const large = this.largeGroups.get(group);
    if (!large) return;
    const timeline = this.network.timed.timelineOf(row);
    large.change(row, timeline, isLinked ? 1 : -1);
    this.undo.push(() => large.change(row, timeline, isLinked ? -1 : 1));
  }

  read(group: TermId): Reading {
    const { network } = this;
    const large = this.largeGroupOf(group);
    if (large)
      return {
        changeAfter: (round) => large.changeAfter(round),
        valueFrom: (round) => this.termOf(large.resultAt(round)),
      };
    const rows = this.inputsOf(group);
    const timelines = rows.map((row) => network.timed.timelineOf(row));
    let [reduced, result]: [Row[], TermId] = [[], NO_TERM];
    return {
      changeAfter: (round) => Math.min(...timelines.map((timeline) => stepAfter(timeline, round))),
      valueFrom: (round) => {
        const members = rows.filter((_, index) => holdsAt(timelines[index], round));
        if (members.length !== reduced.length || members.some((row, index) => row !== reduced[index]))
          [reduced, result] = [members, this.reduce(members)];
        return result;
      },
    };
  }

  keyOf(row: Row): TermId {
    return this.network.triples.subject(row);
  }

  inputsOf(group: TermId, round?: number): Row[] {
    const large = this.largeGroups.get(group);
    return large && round !== undefined ? large.changingAt(round) : this.rowsOf(group, this.input);
  }

  outputOf(group: TermId, result: TermId): Row {
    return this.network.triples.ensure(group, this.output, result);
  }

  /** The group's output in the last round. */
  resultOf(group: TermId): Row | undefined {
    return this.rowsOf(group, this.output).find((row) => this.network.facts.holds(row));
  }

  protected give(group: TermId, result: TermId): void {
    const { network } = this;
    for (const row of this.rowsOf(group, this.output))
      if (network.triples.object(row) !== result) network.setGiven(row, false);
    if (result !== NO_TERM) network.setGiven(this.outputOf(group, result), true);
  }

  private reduce(members: readonly Row[]): TermId {
    if (members.length === 0) return NO_TERM;
    const reducer = this.spec.newReducer();
    for (const row of members) reducer.add(this.textOf(row), 1);
    return this.termOf(reducer.result());
  }

  private largeGroupOf(group: TermId): LargeGroup | undefined {
    const { largeGroups, network } = this;
    const known = largeGroups.get(group);
    if (known?.size === 0) {
      largeGroups.delete(group);
      this.undo.push(() => largeGroups.set(group, known));
      return undefined;
    }
    if (known || network.triples.count(group, this.input, NO_TERM) < LARGE_GROUP_SIZE) return known;
    const large = new LargeGroup({
      rows: () => this.inputsOf(group),
      timelineOf: (row) => network.timed.timelineOf(row),
      textOf: (row) => this.textOf(row),
      newReducer: this.spec.newReducer,
    });
    if (large.size === 0) return undefined;
    largeGroups.set(group, large);
    this.undo.push(() => largeGroups.delete(group));
    return large;
  }

  private textOf(member: Row): TermText {
    return this.network.dictionary.text(this.network.triples.object(member));
  }

  private termOf(result: TermText | undefined): TermId {
    return result === undefined ? NO_TERM : this.network.make(result);
  }
}
