/**
 * For a rule that negates its own head: would a blocker hold without that rule?
 *
 * It searches backward from the blocker through the live instances of the other rules, as far as facts that
 * may rest on the rule's conclusions, and takes the least fixpoint of what it found. The answer can only
 * change when the support of one of the visited facts does, so it watches exactly those.
 */
import type { Row } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import { FactState } from '../network/facts.js';
import type { Network } from '../network/network.js';
import type { UndoLog } from '../network/undo-log.js';
import type { Absence } from './absence.js';
import { goalsMatching } from './dependencies.js';

interface Instance {
  readonly head: Row;
  /** How many of its premises are not yet known to hold without the rule. */
  open: number;
}

export class OwnConclusions {
  /** For each watched fact, the blockers whose answer it was part of. */
  private readonly watchers = new Map<Row, Set<Row>>();

  constructor(
    private readonly network: Network,
    private readonly derivations: Derivations,
    undo: UndoLog,
    reconsider: (blocker: Row, changed: Row) => void,
  ) {
    network.onWatchedChange = (row) => {
      const blockers = this.watchers.get(row);
      if (blockers === undefined) return;
      this.watchers.delete(row);
      undo.push(() => this.watchers.set(row, blockers));
      for (const blocker of blockers) reconsider(blocker, row);
    };
  }

  holdsWithout(blocker: Row, absence: Absence): boolean {
    const { network } = this;
    const uses = new Map<Row, Instance[]>([[blocker, []]]);
    const proved = new Set<Row>();
    for (const row of uses.keys()) {
      this.watch(row, blocker);
      if (network.facts.has(row, FactState.Given)) proved.add(row);
      else {
        this.derivations.forEach(row, ({ node }, premises) => {
          if (node.reads(absence.output)) return true;
          const suspects = premises.filter((premise) => this.isSuspect(premise, absence));
          if (suspects.length === 0) proved.add(row);
          const instance = { head: row, open: suspects.length };
          for (const premise of suspects) {
            if (!uses.has(premise)) uses.set(premise, []);
            uses.get(premise)?.push(instance);
          }
          return suspects.length > 0;
        });
      }
    }
    for (const row of proved) {
      for (const instance of uses.get(row) ?? []) if (--instance.open === 0) proved.add(instance.head);
    }
    return proved.has(blocker);
  }

  private isSuspect(row: Row, { suspects }: Absence): boolean {
    const { triples, facts } = this.network;
    const goals = goalsMatching(
      triples.predicate(row),
      triples.object(row),
      facts.has(row, FactState.Internal),
    );
    return goals.some((goal) => suspects.has(goal));
  }

  private watch(row: Row, blocker: Row): void {
    this.network.watch(row);
    const blockers = this.watchers.get(row);
    if (blockers) blockers.add(blocker);
    else this.watchers.set(row, new Set([blocker]));
  }
}
