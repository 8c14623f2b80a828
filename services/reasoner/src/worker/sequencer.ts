/**
 * One dataset in the reasoner's memory, on a thread of its own.
 *
 * Life cycle: `reset`, then replay a snapshot and the log, then `open`, then any number of `decide` and
 * `answer`. Each decision takes effect here at once, before it is in the log. That is safe because the leader
 * publishes each at its predicted sequence or fails, and a leader that fails throws this state away.
 */
import {
  cachingContexts,
  changeJson,
  DatasetState,
  definitionDifference,
  isExpected,
  localFirst,
  parseWriteOptions,
  problemOf,
  RecordTable,
  writeCommit,
  writeSnapshot,
  type CommitReplay,
  type DefinitionChange,
  type LogPosition,
  type OutcomePlace,
  type Problem,
  type Receipt,
  type RecordEvent,
} from '#events/state';
import { allowListFetcher, CorollaryError, type Snapshot } from '#rdf';
import { Reasoner, type RuleFirings } from '#rete';
import { applyWrite } from './apply-write.js';
import { enforce, redefineIn } from './definitions.js';
import {
  explanation,
  refuseNewViolations,
  ruleListing,
  validationReport,
  type WantedTriple,
} from './inquiries.js';
import { isOntologyStale, settleOntologies } from './ontologies.js';
import type { Decision, Finding, Opening, WorkerSetup, WriteRequest } from './protocol.js';
import { RegistryClient } from './registry-client.js';
import { Transaction, type Engine } from './transaction.js';

const encoder = new TextEncoder();

/** A commit that is written out while its transaction is still open. */
interface Draft {
  readonly body: readonly Uint8Array[];
  readonly receipt: Receipt;
  readonly change: DefinitionChange | undefined;
  readonly records: readonly RecordEvent[];
}

export class Sequencer {
  private state: DatasetState;
  private records = new RecordTable();
  /** The registered version with which each ontology's graph was last found to agree. */
  private readonly ontologyVersions = new Map<string, string>();
  private replay: CommitReplay | undefined;
  private openEngine: Engine | undefined;
  private snapshot: { view: Snapshot; steps: Iterator<Uint8Array[]> } | undefined;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly print: (line: string) => void,
  ) {
    this.state = new DatasetState(setup.settings, this.records);
  }

  reset(): void {
    this.records = new RecordTable();
    this.state = new DatasetState(this.setup.settings, this.records);
    this.replay = undefined;
  }

  /** Takes a commit a piece at a time. The last piece comes with the commit's place. */
  replayCommit({ body, place }: { body: readonly Uint8Array[]; place?: OutcomePlace | LogPosition }): void {
    const replay = (this.replay ??= this.state.replay());
    for (const chunk of body) replay.push(chunk);
    if (!place) return;
    replay.finish(place);
    this.replay = undefined;
  }

  replayRejection(place: OutcomePlace): void {
    this.state.rejected(place);
  }

  /** Derives everything afresh. */
  open(): Opening {
    const { store, definition, position } = this.state;
    const reasoner = new Reasoner(store, { print: this.print });
    const { setup, records } = this;
    const registry = new RegistryClient(setup.registryPort);
    const remote = allowListFetcher(setup.fetchPolicy);
    const fetchContext = localFirst(registry, cachingContexts(remote, { maxBytes: setup.maxTextSize }));
    this.openEngine = {
      store,
      reasoner,
      setup,
      records,
      registry,
      fetch: localFirst(registry, remote),
      fetchContext,
    };
    reasoner.begin();
    enforce(this.engine, undefined, definition);
    reasoner.settle();
    const header = {
      writeId: 'correction',
      writeSequence: position.writeSequence,
      time: new Date().toISOString(),
    };
    const draft = this.draft(header, undefined);
    const { added, removed } = draft.receipt.inferred;
    if (added + removed > 0)
      return { position, correction: this.commit(header, draft), clockInterval: this.clockInterval };
    reasoner.commit();
    return { position, clockInterval: this.clockInterval };
  }

  async decide(request: WriteRequest): Promise<Decision> {
    const header = {
      writeId: request.writeId,
      writeSequence: request.writeSequence,
      time: new Date().toISOString(),
    };
    if (request.refusal) return this.reject(header, request.refusal);
    const { ontologies } = this.state.definition.settings;
    try {
      return this.commit(header, await this.attempt(request, header.time));
    } catch (error) {
      const bug = isExpected(error) ? undefined : ((error as Error).stack ?? String(error));
      if (bug === undefined) this.engine.reasoner.rollback();
      return { ...this.reject(header, problemOf(error)), bug };
    } finally {
      // Lets go of the ontologies that the dataset has dropped, or that a rejected write had asked for.
      const kept = this.state.definition.settings.ontologies;
      if (kept !== ontologies || this.engine.registry.usesMoreThan(kept))
        await this.engine.registry.use(kept).catch(() => undefined);
    }
  }

  async dryRun(request: WriteRequest): Promise<Finding> {
    const { revision } = this.state.position;
    try {
      const draft = await this.attempt(request, new Date().toISOString(), revision);
      const body: Uint8Array[] = [];
      for await (const text of changeJson(() => draft.body)) body.push(encoder.encode(text));
      return { revision, body };
    } finally {
      this.engine.reasoner.rollback();
    }
  }

  async hasStaleOntologies(): Promise<boolean> {
    for (const [prefix, version] of await this.engine.registry.use(
      this.state.definition.settings.ontologies,
    )) {
      if (this.ontologyVersions.get(prefix) === version) continue;
      if (await isOntologyStale(this.engine, prefix)) return true;
      this.ontologyVersions.set(prefix, version);
    }
    return false;
  }

  revision(): number {
    return this.state.position.revision;
  }

  rules(): Finding {
    return this.finding(ruleListing(this.engine.reasoner, this.state.definition));
  }

  /** Rules of one name in one file count as one. */
  busiestRules(limit: number): RuleFirings[] {
    const byName = new Map<string, RuleFirings>();
    for (const { file, rule, firings } of this.engine.reasoner.ruleFirings()) {
      const key = `${file}/${rule}`;
      byName.set(key, { file, rule, firings: firings + (byName.get(key)?.firings ?? 0) });
    }
    return [...byName.values()].sort((left, right) => right.firings - left.firings).slice(0, limit);
  }

  async explain(wanted: WantedTriple): Promise<Finding> {
    const { reasoner, registry } = this.engine;
    const prefixes = await registry.prefixes();
    try {
      return this.finding(await explanation(reasoner, this.state.definition, wanted, prefixes));
    } finally {
      // The question's terms would otherwise stay until the next write.
      this.state.store.dictionary.collect();
    }
  }

  validate(): Finding {
    return this.finding(validationReport(this.engine.reasoner));
  }

  beginSnapshot(): LogPosition {
    const { store, definition, position } = this.state;
    this.snapshot?.view.release();
    const view = store.snapshot();
    this.snapshot = {
      view,
      steps: writeSnapshot(view, definition, position.revision, this.records.snapshot()),
    };
    return position;
  }

  /** Gives nothing once the snapshot has ended. */
  continueSnapshot(): { body: Uint8Array[] } | undefined {
    const step = this.snapshot?.steps.next();
    return step && !step.done ? { body: step.value } : undefined;
  }

  endSnapshot(): void {
    this.snapshot?.view.release();
    this.snapshot = undefined;
  }

  private get engine(): Engine {
    if (!this.openEngine) throw new Error('The dataset has not been opened.');
    return this.openEngine;
  }

  private get clockInterval(): number | undefined {
    return this.engine.reasoner.usesClock ? this.state.definition.settings.clockInterval : undefined;
  }

  /** Leaves the transaction open, also when it throws. */
  private async attempt(request: WriteRequest, time: string, revision?: number): Promise<Draft> {
    const { engine, state } = this;
    const { reasoner } = engine;
    const { maxDerived, maxSeconds } = state.definition.settings;
    const budget = {
      maxDerived: maxDerived ?? ('proportional' as const),
      maxMilliseconds: maxSeconds * 1000,
    };
    const usedClock = reasoner.usesClock;
    reasoner.begin(budget);
    this.checkRevision(request.ifRevision);
    const transaction = new Transaction(
      engine,
      state.definition,
      parseWriteOptions(request.options ?? ''),
      request.writeSequence,
      time,
      revision !== undefined,
    );
    const { mode } = transaction.options;
    if (mode === 'restore' && state.position.recordsFrom !== undefined)
      transaction.recordEvents.push({ action: 'Reset' });
    engine.registry.forgetDocuments();
    if ((await applyWrite(transaction, request)) === 'aborted') {
      reasoner.rollback();
      reasoner.begin(budget);
    }
    const { settings } = state.definition;
    if (settings.ontologies.length + transaction.definition.settings.ontologies.length > 0)
      await settleOntologies(transaction, settings);
    // The clock stands still while no rule reads it.
    if (!usedClock && engine.reasoner.usesClock) redefineIn(transaction, { clock: time });
    reasoner.settle();
    const change = definitionDifference(state.definition, transaction.definition);
    const isTick = Object.keys(change ?? {}).join() === 'clock';
    const { baseUrl, baseGraph } = transaction.definition.settings;
    if (baseUrl !== settings.baseUrl || baseGraph !== settings.baseGraph)
      transaction.recordEvents.push({ action: 'Settings', baseUrl, baseGraph });
    if (!isTick && mode !== 'refresh-ontologies')
      refuseNewViolations(reasoner, transaction.definition.settings);
    return this.draft({ writeId: request.writeId, time, revision }, change, transaction);
  }

  private checkRevision(expected: string | undefined): void {
    if (expected === undefined) return;
    if (!/^\d{1,15}$/.test(expected)) {
      throw new CorollaryError(
        'invalid',
        'invalid-revision',
        'Corollary-If-Revision must be a revision: a whole number.',
      );
    }
    const { changedAt, sequence } = this.state.position;
    if (Number(expected) >= changedAt && Number(expected) <= sequence) return;
    const reason =
      Number(expected) > sequence
        ? `has no revision ${expected}`
        : `changed at revision ${changedAt}, after ${expected}`;
    throw new CorollaryError(
      'precondition',
      'revision-changed',
      `The dataset ${reason}. Read it again, then retry.`,
    );
  }

  private draft(
    {
      writeId,
      time,
      revision = this.state.position.sequence + 1,
    }: { writeId: string; time: string; revision?: number },
    change: DefinitionChange | undefined,
    transaction?: Transaction,
  ): Draft {
    const id = `urn:corollary:commit:${this.setup.datasetId}:${revision}`;
    const skipped = transaction?.skipped.length ? transaction.skipped : undefined;
    const records = transaction?.recordEvents ?? [];
    const { chunks, receipt } = writeCommit(
      this.state.store,
      {
        id,
        revision,
        time,
        writeId,
        definition: change,
        skipped,
        ingested: transaction?.ingested,
      },
      records,
    );
    return { body: chunks, receipt: { ...receipt, ...transaction?.report }, change, records };
  }

  private commit(
    header: Pick<Decision, 'writeId' | 'writeSequence' | 'time'>,
    { body, receipt, change, records }: Draft,
  ): Decision {
    const place = { sequence: this.state.position.sequence + 1, writeSequence: header.writeSequence };
    const { asserted, inferred } = receipt;
    this.engine.reasoner.commit();
    this.state.committed(
      place,
      asserted.added + asserted.removed + inferred.added + inferred.removed > 0,
      change,
      records.at(0),
    );
    for (const event of records) this.records.apply(event);
    return { ...header, ...place, receipt, body, clockInterval: this.clockInterval };
  }

  private reject(header: Pick<Decision, 'writeId' | 'writeSequence' | 'time'>, problem: Problem): Decision {
    const place = { sequence: this.state.position.sequence + 1, writeSequence: header.writeSequence };
    this.state.rejected(place);
    return {
      ...header,
      ...place,
      code: problem.code,
      body: [encoder.encode(JSON.stringify(problem))],
      clockInterval: this.clockInterval,
    };
  }

  private finding(value: object): Finding {
    return { revision: this.state.position.revision, body: [encoder.encode(JSON.stringify(value))] };
  }
}
