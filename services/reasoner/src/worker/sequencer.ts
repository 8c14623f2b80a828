/**
 * One dataset in the reasoner's memory, on a thread of its own.
 *
 * Life cycle: `reset`, then replay a snapshot and the log, then `open`, then any number of `decide` and
 * questions. Each decision takes effect here at once, before it is in the log. That is safe because the leader
 * publishes each at its predicted sequence or fails, and a leader that fails throws this state away.
 */
import {
  cachingContexts,
  changeJson,
  DatasetState,
  isExpected,
  localFirst,
  problemOf,
  writeSnapshot,
  type CommitReplay,
  type Definition,
  type LogPosition,
  type OutcomePlace,
  type Problem,
  type StampedWrite,
} from '#dataset';
import type { Answer } from '#events';
import { allowListFetcher, type Snapshot } from '#rdf';
import { RecordTable } from '#records';
import { Reasoner, type RuleFirings, type RuleStatistics } from '#rete';
import {
  attemptWrite,
  draftCommit,
  isOntologyStale,
  Transaction,
  validationReport,
  type Draft,
  type Host,
} from '#transaction';
import { explanation, ruleListing, type WantedTriple } from './inquiries.js';
import type { Decision, Opening, WorkerSetup, WriteRequest } from './protocol.js';
import { RegistryClient } from './registry-client.js';

type DecisionHeader = Pick<Decision, 'writeId' | 'writeSequence' | 'lastWrite' | 'time'>;

const encoder = new TextEncoder();
/** The longest that a write waits for the counting of deductions. */
const COUNTING_SLICE_MS = 4;

export class Sequencer {
  private state: DatasetState;
  private records = new RecordTable();
  /** The registered version with which each ontology's graph was last found to agree. */
  private readonly ontologyVersions = new Map<string, string>();
  private replay: CommitReplay | undefined;
  private openHost: (Host & { registry: RegistryClient }) | undefined;
  private snapshot: { view: Snapshot; steps: Iterator<Uint8Array[]> } | undefined;
  private counting:
    { revision: number; definition: Definition; steps: Generator<void, RuleStatistics[]> } | undefined;
  private listed: { revision: number; listing: object } | undefined;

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

  /**
   * Derives everything afresh.
   * @param mustCommit Whether the log needs a new last message, even one that corrects nothing.
   */
  open(lastWrite?: StampedWrite, mustCommit = false): Opening {
    if (lastWrite) this.state.position = { ...this.state.position, lastWrite };
    const { store, definition, position } = this.state;
    const reasoner = new Reasoner(store, { print: this.print });
    const { setup, records } = this;
    const registry = new RegistryClient(setup.registryPort);
    const remote = allowListFetcher(setup.fetchPolicy);
    const fetchContext = localFirst(registry, cachingContexts(remote, { maxBytes: setup.maxTextSize }));
    this.openHost = {
      store,
      reasoner,
      ...setup,
      records,
      registry,
      fetch: localFirst(registry, remote),
      fetchContext,
    };
    const transaction = Transaction.reopening(this.host, definition);
    const header = {
      writeId: 'correction',
      writeSequence: position.writeSequence,
      lastWrite: position.lastWrite,
      time: new Date().toISOString(),
    };
    const draft = draftCommit(transaction, { ...header, revision: position.sequence + 1 });
    const { added, removed } = draft.receipt.inferred;
    if (added + removed > 0 || mustCommit) {
      const correction = { ...this.commit(header, draft), isUnprompted: true };
      return { position, correction, clockInterval: this.clockInterval };
    }
    transaction.commit();
    return { position, clockInterval: this.clockInterval };
  }

  async decide(request: WriteRequest, time = new Date().toISOString()): Promise<Decision> {
    const header = {
      writeId: request.writeId,
      writeSequence: Math.max(request.writeSequence, this.state.position.writeSequence),
      lastWrite: { sequence: request.writeSequence, stamp: request.stamp },
      time,
    };
    if (request.refusal) return this.reject(header, request.refusal);
    const { ontologies } = this.state.definition.settings;
    try {
      return this.commit(header, await this.attempt(request, time, false));
    } catch (error) {
      const bug = isExpected(error) ? undefined : ((error as Error).stack ?? String(error));
      return { ...this.reject(header, problemOf(error)), bug };
    } finally {
      // Lets go of the ontologies that the dataset has dropped, or that a rejected write had asked for.
      const kept = this.state.definition.settings.ontologies;
      if (kept !== ontologies || this.host.registry.usesMoreThan(kept))
        await this.host.registry.use(kept).catch(() => undefined);
    }
  }

  /** Gives a revision to a write that is gone. */
  skip(writeSequence: number): void {
    this.state.rejected({ sequence: this.state.position.sequence + 1, writeSequence });
  }

  /** Moves the state as it is to a later place, where the history of its records begins anew. */
  leap(place: OutcomePlace, hasChanged: boolean): void {
    const { sequence } = place;
    const changedAt = hasChanged ? sequence : this.state.position.changedAt;
    this.state.position = { ...place, revision: sequence, changedAt, recordsFrom: sequence };
  }

  async dryRun(request: WriteRequest): Promise<Answer> {
    const { revision } = this.state.position;
    const draft = await this.attempt(request, new Date().toISOString(), true);
    draft.transaction.rollback();
    const body: Uint8Array[] = [];
    for await (const text of changeJson(() => draft.body, draft.receipt.warnings))
      body.push(encoder.encode(text));
    return { revision, body };
  }

  async hasStaleOntologies(): Promise<boolean> {
    for (const [prefix, version] of await this.host.registry.use(this.state.definition.settings.ontologies)) {
      if (this.ontologyVersions.get(prefix) === version) continue;
      if (await isOntologyStale(this.host, prefix)) return true;
      this.ontologyVersions.set(prefix, version);
    }
    return false;
  }

  position(): LogPosition {
    return this.state.position;
  }

  revision(): number {
    return this.state.position.revision;
  }

  ruleFiles(): Answer {
    return this.answer(ruleListing([], this.state.definition));
  }

  /** Counts on for a moment, and gives the listing once it is done. That is of the revision at which it began. */
  continueRuleListing(): Answer | undefined {
    const { revision } = this.state.position;
    const { definition } = this.state;
    if (!this.counting && this.listed?.revision === revision) return this.answer(this.listed.listing);
    const counting = (this.counting ??= {
      revision,
      definition,
      steps: this.host.reasoner.countRuleStatistics(),
    });
    const deadline = performance.now() + COUNTING_SLICE_MS;
    let step = counting.steps.next();
    while (!step.done && performance.now() < deadline) step = counting.steps.next();
    this.state.store.dictionary.collect();
    if (!step.done) return undefined;
    this.counting = undefined;
    this.listed = { revision: counting.revision, listing: ruleListing(step.value, counting.definition) };
    return { ...this.answer(this.listed.listing), revision: counting.revision };
  }

  /** Rules of one name in one file count as one. */
  busiestRules(limit: number): RuleFirings[] {
    const byName = new Map<string, RuleFirings>();
    for (const { file, rule, firings } of this.host.reasoner.ruleFirings()) {
      const key = `${file}/${rule}`;
      byName.set(key, { file, rule, firings: firings + (byName.get(key)?.firings ?? 0) });
    }
    return [...byName.values()].sort((left, right) => right.firings - left.firings).slice(0, limit);
  }

  async explain(wanted: WantedTriple): Promise<Answer> {
    const { reasoner, registry } = this.host;
    const prefixes = await registry.prefixes();
    try {
      return this.answer(await explanation(reasoner, this.state.definition, wanted, prefixes));
    } finally {
      // The question's terms would otherwise stay until the next write.
      this.state.store.dictionary.collect();
    }
  }

  validate(): Answer {
    return this.answer(validationReport(this.host.reasoner));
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

  private get host(): Host & { registry: RegistryClient } {
    if (!this.openHost) throw new Error('The dataset has not been opened.');
    return this.openHost;
  }

  private get clockInterval(): number | undefined {
    return this.host.reasoner.usesClock ? this.state.definition.settings.clockInterval : undefined;
  }

  private attempt(request: WriteRequest, time: string, isDryRun: boolean): Promise<Draft> {
    this.host.registry.forgetDocuments();
    return attemptWrite(this.host, this.state, request, { time, isDryRun });
  }

  private commit(
    { writeId, writeSequence, lastWrite, time }: DecisionHeader,
    { transaction, body, receipt, change, records }: Draft,
  ): Decision {
    const place = { sequence: this.state.position.sequence + 1, writeSequence, lastWrite };
    const { asserted, inferred } = receipt;
    transaction.commit();
    this.state.committed(
      place,
      asserted.added + asserted.removed + inferred.added + inferred.removed > 0,
      change,
      records.at(0),
    );
    for (const event of records) this.records.apply(event);
    return {
      writeId,
      writeSequence,
      lastWrite,
      time,
      sequence: place.sequence,
      receipt,
      body,
      clockInterval: this.clockInterval,
    };
  }

  private reject(header: DecisionHeader, problem: Problem): Decision {
    const { writeSequence, lastWrite } = header;
    const place = { sequence: this.state.position.sequence + 1, writeSequence, lastWrite };
    this.state.rejected(place);
    return {
      ...header,
      ...place,
      code: problem.code,
      body: [encoder.encode(JSON.stringify(problem))],
      clockInterval: this.clockInterval,
    };
  }

  private answer(value: object): Answer {
    return { revision: this.state.position.revision, body: [encoder.encode(JSON.stringify(value))] };
  }
}
