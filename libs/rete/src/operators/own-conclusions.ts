/**
 * For a rule that negates its own head: in which rounds would a blocker hold without that rule?
 *
 * It searches backward from the blocker through the instances of the other rules, as far as facts that may rest
 * on a default, and takes the least fixpoint of what it found. The answer can only change when the support of one
 * of the visited facts does, so it watches exactly those.
 */
import type { Row, TermId } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import type { Network } from '../network/network.js';
import {
  ALWAYS,
  areSame,
  both,
  combine,
  holdsAt,
  NEVER,
  valuesOf,
  type Timeline,
} from '../network/timeline.js';
import type { UndoLog } from '../network/undo-log.js';

/** The rank of such a rule's absences. Ranks rise along a derivation, so a fact of a lower rank rests on none. */
export const DEFAULT_RANK = 2 ** 28;

interface Instance {
  readonly head: Row;
  readonly premises: readonly Row[];
}

const either = (left: number, right: number): number => (left || right ? 1 : 0);

export class OwnConclusions {
  /** For each watched fact, the blockers whose answer it was part of. */
  private readonly watchers = new Map<Row, Set<Row>>();

  /** @param isOutput Whether an operator gives the row. */
  constructor(
    private readonly network: Network,
    private readonly derivations: Derivations,
    undo: UndoLog,
    private readonly isOutput: (row: Row) => boolean,
    reconsider: (blocker: Row) => void,
  ) {
    network.onWatchedChange = (row) => {
      const blockers = this.watchers.get(row);
      if (blockers === undefined) return;
      this.watchers.delete(row);
      undo.push(() => this.watchers.set(row, blockers));
      for (const blocker of blockers) reconsider(blocker);
    };
  }

  /** @param absence The relation that the rule reads. */
  timelineWithout(blocker: Row, absence: TermId): Timeline {
    const { timed } = this.network;
    if (!this.isSuspect(blocker)) return timed.timelineOf(blocker);
    const uses = new Map<Row, Instance[]>([[blocker, []]]);
    const open: Instance[] = [];
    for (const head of uses.keys()) {
      this.watch(head, blocker);
      this.derivations.forEach(head, ({ node }, premises) => {
        if (node.reads(absence)) return true;
        const instance = { head, premises };
        open.push(instance);
        for (const premise of premises.filter((row) => this.isSuspect(row))) {
          if (!uses.has(premise)) uses.set(premise, []);
          uses.get(premise)?.push(instance);
        }
        return true;
      });
    }
    const proved = new Map<Row, Timeline>();
    const timelineOf = (row: Row): Timeline =>
      uses.has(row) ? (proved.get(row) ?? NEVER) : timed.timelineOf(row);
    for (let instance = open.pop(); instance; instance = open.pop()) {
      const { head, premises } = instance;
      const longer = combine(timelineOf(head), premises.map(timelineOf).reduce(both, ALWAYS), either);
      if (areSame(longer, timelineOf(head))) continue;
      proved.set(head, longer);
      for (const use of uses.get(head) ?? []) open.push(use);
    }
    return timelineOf(blocker);
  }

  private isSuspect(row: Row): boolean {
    const timeline = this.network.timed.timelineOf(row);
    return (
      !holdsAt(timeline, 0) && valuesOf(timeline).some((rank) => rank >= DEFAULT_RANK) && !this.isOutput(row)
    );
  }

  private watch(row: Row, blocker: Row): void {
    this.network.watch(row);
    const blockers = this.watchers.get(row);
    if (blockers) blockers.add(blocker);
    else this.watchers.set(row, new Set([blocker]));
  }
}
