import { DEFAULT_GRAPH, INFERRED_GRAPH, QuadStore, type TermId } from '#rdf';
import { CommitReader, type CommitRow } from './commit-reader.js';
import { initialDefinition, redefine, type Definition, type DefinitionChange } from './definition.js';
import type { RecordEvent } from './record-events.js';
import { unionOf, withDefaults, type Settings } from './settings.js';

/** A message of the write stream, with the microsecond at which it was stored. */
export interface StampedWrite {
  readonly sequence: number;
  readonly stamp: number;
}

/** How far into a dataset's log a state has come. */
export interface LogPosition {
  /** The last outcome, commit or rejection. */
  readonly sequence: number;
  /** The last commit. */
  readonly revision: number;
  /** The last commit that changed anything but the clock. */
  readonly changedAt: number;
  /** The last write that has an outcome. */
  readonly writeSequence: number;
  /** The write that was decided last. Its sequence is lower where the write stream gave it out twice. */
  readonly lastWrite?: StampedWrite;
  /** The commit with which the records' history begins, if they have one. */
  readonly recordsFrom?: number;
}

/** An outcome's place in the log, and its write's place in the write stream. */
export type OutcomePlace = Pick<LogPosition, 'sequence' | 'writeSequence' | 'lastWrite'>;

/** A commit on its way into a store. Readers see none of it until `finish`. */
export interface CommitReplay {
  push(chunk: Uint8Array): void;
  /** A snapshot brings a whole position; a commit of the log brings its place. */
  finish(place: OutcomePlace | LogPosition): void;
}

/** A dataset as its log has it. The reasoner and the query replicas both rebuild one. */
export class DatasetState {
  readonly store = new QuadStore();
  definition: Definition;
  position: LogPosition = { sequence: 0, revision: 0, changedAt: 0, writeSequence: 0 };
  /** How many quads the replayed commits have left. */
  size = { asserted: 0, inferred: 0 };

  /** @param records For whoever needs the documents too. */
  constructor(
    settings: Settings,
    private readonly records?: { apply(event: RecordEvent): void },
  ) {
    this.definition = initialDefinition(withDefaults(settings));
    this.store.setUnion(unionOf(this.definition.settings));
    this.store.commit();
  }

  /** If the replay is not finished, roll the store back. */
  replay(): CommitReplay {
    let hasRows = false;
    const size = { ...this.size };
    let firstEvent: RecordEvent | undefined;
    const onRecord = (read: () => RecordEvent): void => {
      firstEvent ??= read();
      this.records?.apply(read());
    };
    const reader = new CommitReader((row) => {
      hasRows = true;
      size[this.applyRow(row) === INFERRED_GRAPH ? 'inferred' : 'asserted'] += row.added ? 1 : -1;
    }, onRecord);
    return {
      push: (chunk) => reader.push(chunk),
      finish: (place) => {
        const { definition } = reader.finish();
        const settings = definition?.settings;
        if (settings?.unionDefaultGraph !== undefined || settings?.ontologies !== undefined)
          this.store.setUnion(unionOf({ ...this.definition.settings, ...settings }));
        this.store.commit();
        this.size = size;
        this.committed(place, hasRows, definition, firstEvent);
      },
    };
  }

  /** Moves past a commit whose rows are already in the store. */
  committed(
    place: OutcomePlace | LogPosition,
    hasRows: boolean,
    change: DefinitionChange | undefined,
    firstEvent?: RecordEvent,
  ): void {
    if (change) this.definition = redefine(this.definition, change);
    const hasChanged =
      hasRows || firstEvent !== undefined || Object.keys(change ?? {}).some((part) => part !== 'clock');
    const changedAt = hasChanged ? place.sequence : this.position.changedAt;
    let { recordsFrom } = this.position;
    if (firstEvent && (recordsFrom === undefined || firstEvent.action === 'Reset'))
      recordsFrom = place.sequence;
    this.position = { revision: place.sequence, changedAt, ...(recordsFrom && { recordsFrom }), ...place };
  }

  rejected(place: OutcomePlace): void {
    this.position = { ...this.position, ...place };
  }

  /** Returns the row's graph. */
  private applyRow({ added, view, start, subjectEnd, predicateEnd, objectEnd, graphEnd }: CommitRow): TermId {
    const { store } = this;
    const { dictionary } = store;
    const subject = dictionary.internBytes(view, start, subjectEnd);
    const predicate = dictionary.internBytes(view, subjectEnd + 1, predicateEnd);
    const object = dictionary.internBytes(view, predicateEnd + 1, objectEnd);
    const graph =
      graphEnd === objectEnd ? DEFAULT_GRAPH : dictionary.internBytes(view, objectEnd + 1, graphEnd);
    if (added) store.add(subject, predicate, object, graph);
    else store.delete(subject, predicate, object, graph);
    return graph;
  }
}
