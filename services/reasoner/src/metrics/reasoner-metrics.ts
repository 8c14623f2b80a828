import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from '@opentelemetry/api';
import type { Dataset } from '#events';
import { Meters, observeEach, type Observation } from '#platform';
import type { RuleFirings } from '#rete';
import type { DatasetThread } from '../thread/dataset-thread.js';
import type { Decision } from '../worker/protocol.js';

/** A dataset may have any number of rules, so only the busiest get a series. */
const MAX_RULES_PER_DATASET = 100;
/** A thread in a long transaction can't answer, and then its last figures stand. */
const THREAD_PATIENCE_MS = 200;

interface Led {
  readonly thread: DatasetThread;
  firings: readonly RuleFirings[];
  asking?: Promise<unknown>;
}

@Injectable()
export class ReasonerMetrics {
  private readonly led = new Map<Dataset, Led>();
  private readonly damaged = new Set<Dataset>();
  private readonly latency: Histogram;
  private readonly rejections: Counter;
  private readonly warnings: Counter;

  constructor(meters: Meters) {
    this.latency = meters.seconds(
      'corollary.write.duration',
      "From a write's arrival in its stream to its outcome's in the log.",
    );
    this.rejections = meters.counter(
      'corollary.rejections',
      'Rejected writes, by the code of their problem.',
    );
    this.warnings = meters.counter(
      'corollary.warnings',
      'Warnings in the receipts of commits, by their code.',
    );
    meters.gauge('corollary.leader', '1 for each dataset that this reasoner has recovered and leads.', () =>
      [...this.led.keys()].map(({ name }) => [1, { dataset: name }]),
    );
    meters.gauge(
      'corollary.damaged',
      '1 for a dataset that takes no writes until it is repaired, else 0.',
      () =>
        [...new Set([...this.led.keys(), ...this.damaged])].map((dataset) => [
          Number(this.damaged.has(dataset)),
          { dataset: dataset.name },
        ]),
    );
    meters.gauge('corollary.rule.firings', 'Matches found since this reasoner took the dataset.', () =>
      observeEach(this.led, (entry) => firingsOf(...entry)),
    );
  }

  leads(dataset: Dataset, thread: DatasetThread, until: AbortSignal): void {
    if (until.aborted) return;
    this.led.set(dataset, { thread, firings: [] });
    this.damaged.delete(dataset);
    until.addEventListener('abort', () => this.led.delete(dataset));
  }

  /** It stays so through the attempts to lead it, until one succeeds. */
  isDamaged(dataset: Dataset, until: AbortSignal): void {
    if (until.aborted || this.damaged.has(dataset)) return;
    this.damaged.add(dataset);
    until.addEventListener('abort', () => this.damaged.delete(dataset));
  }

  stored({ name: dataset }: Dataset, { code, receipt }: Decision, writtenAt: number): void {
    this.latency.record(Math.max(0, Date.now() - writtenAt) / 1000, {
      dataset,
      outcome: code === undefined ? 'commit' : 'rejection',
    });
    if (code !== undefined) this.rejections.add(1, { dataset, code });
    for (const warning of receipt?.warnings ?? [])
      this.warnings.add(warning.count ?? 1, { dataset, code: warning.code });
  }
}

async function firingsOf({ name: dataset }: Dataset, led: Led): Promise<Observation[]> {
  led.asking ??= led.thread
    .call('busiestRules', MAX_RULES_PER_DATASET)
    .then((firings) => (led.firings = firings))
    .finally(() => (led.asking = undefined));
  await Promise.race([led.asking, new Promise((resolve) => setTimeout(resolve, THREAD_PATIENCE_MS))]);
  return led.firings.map(({ file, rule, firings }) => [firings, { dataset, file, rule }]);
}
