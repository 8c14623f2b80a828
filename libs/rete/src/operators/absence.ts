/**
 * Holds the absence of a key while a rule asks for it and nothing blocks it.
 *
 * An absence is withdrawn as soon as a sure blocker is linked, but given only when everything before it has settled.
 * So a rule never fires on an absence that the same transaction is about to end, and a default is gone before a
 * functional property could make it the same as the value that replaces it.
 */
import { NO_ROW, type Row, type TermId } from '#rdf';
import { FactState } from '../network/facts.js';
import type { Network } from '../network/network.js';
import { holdsAt, LAST_ROUND, NEVER, stepAfter } from '../network/timeline.js';
import type { UndoLog } from '../network/undo-log.js';
import type { AbsenceSpec, CompiledRule } from '../program.js';
import { Operator, type Key, type Reading } from './operator.js';
import { DEFAULT_RANK, type OwnConclusions } from './own-conclusions.js';

const ABSENT: Reading = { changeAfter: () => Infinity, valueFrom: () => 1 };
const NOT_ABSENT: Reading = { changeAfter: () => Infinity, valueFrom: () => 0 };

export class Absence extends Operator<AbsenceSpec> {
  protected override readonly rank = this.spec.negatesOwnHead ? DEFAULT_RANK : 1;
  private readonly demand: TermId;

  constructor(
    spec: AbsenceSpec,
    rule: CompiledRule,
    network: Network,
    undo: UndoLog,
    private readonly ownConclusions: OwnConclusions,
  ) {
    super(spec, rule, network, undo);
    this.demand = network.constant(spec.demand);
  }

  override get sources(): readonly TermId[] {
    return [this.input, this.demand];
  }

  notice(row: Row, isLinked: boolean, from: number): void {
    const { triples, timed } = this.network;
    const key = this.keyOf(row);
    if (key === NO_ROW) return;
    const { goesByRounds } = this.placement;
    const blocks = isLinked && triples.predicate(row) === this.input;
    if (!blocks || !holdsAt(timed.timelineOf(row), goesByRounds ? 0 : LAST_ROUND)) this.reconsider(key, from);
    else if (!goesByRounds) this.give(key, 0);
    else {
      if (this.valuesOf(key).length > 0) this.setValues(key, NEVER);
      this.reconsider(key, 0);
    }
  }

  read(key: Key): Reading {
    const { facts, timed } = this.network;
    if (!facts.has(key, FactState.Linked)) return NOT_ABSENT;
    const blocker = this.twin(key, this.input);
    if (!facts.has(blocker, FactState.Linked)) return ABSENT;
    if (!facts.has(blocker, FactState.Timed)) return NOT_ABSENT;
    const blocked =
      this.spec.negatesOwnHead && this.placement.goesByRounds
        ? this.ownConclusions.timelineWithout(blocker, this.output)
        : timed.timelineOf(blocker);
    return {
      changeAfter: (round) => stepAfter(blocked, round),
      valueFrom: (round) => (holdsAt(blocked, round) ? 0 : 1),
    };
  }

  keyOf(row: Row): Key {
    return this.twin(row, this.demand);
  }

  inputsOf(key: Key): Row[] {
    return [this.twin(key, this.input)];
  }

  outputOf(key: Key): Row {
    const { triples } = this.network;
    return triples.ensure(triples.subject(key), this.output, triples.object(key));
  }

  protected give(key: Key, value: number): void {
    this.network.setGiven(value ? this.outputOf(key) : this.twin(key, this.output), value !== 0);
  }

  /** The row with the same subject and object in another relation, or `NO_ROW`. */
  private twin(row: Row, relation: TermId): Row {
    const { triples } = this.network;
    if (triples.predicate(row) === relation) return row;
    return triples.find(triples.subject(row), relation, triples.object(row));
  }
}
