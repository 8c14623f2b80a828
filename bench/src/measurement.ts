import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';

export type Triple = readonly [string, string, string];

/** What one engine reports for one scenario. */
export interface Measurement {
  /** Milliseconds, unless the name says otherwise. */
  readonly samples: Record<string, number[]>;
  /** Fingerprints of results, to compare with other engines'. */
  readonly answers: Record<string, string>;
  readonly peakMegabytes: number;
}

export interface ScenarioOptions {
  /** How many timed runs follow the first, cold one. */
  readonly runs: number;
  /** The size of the data, in the scenario's own unit. */
  readonly scale: number;
}

export type Scenario = (recorder: Recorder, options: ScenarioOptions) => Promise<void> | void;

export class Recorder {
  readonly samples: Measurement['samples'] = {};
  readonly answers: Measurement['answers'] = {};
  /** Set where other processes do the work. */
  peakMegabytes: number | undefined;

  /** Linux only: elsewhere it notes 0. */
  notePeakOf(children: readonly ChildProcess[]): void {
    const sum = children.reduce((total, { pid }) => total + peakKilobytes(pid), 0);
    this.peakMegabytes = Math.max(this.peakMegabytes ?? 0, Math.round(sum / 1024));
  }

  record(name: string, value: number): void {
    (this.samples[name] ??= []).push(value);
  }

  time<T>(name: string, work: () => T): T {
    const start = performance.now();
    const result = work();
    this.record(name, performance.now() - start);
    return result;
  }

  /** Times `work` once as `cold`, and then `runs` times as `closure`. Returns the last result. */
  closure<T>(runs: number, work: () => T): T {
    for (let run = 0; ; run++) {
      globalThis.gc?.();
      const result = this.time(run === 0 ? 'cold' : 'closure', work);
      if (run === runs) return result;
    }
  }
}

function peakKilobytes(pid: number | undefined): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** The same for equal sets of triples, in any order and with any blank node labels. */
export function fingerprint(triples: Iterable<Triple>): string {
  let count = 0;
  let sum = 0;
  for (const triple of triples) {
    sum = (sum + crc32(triple.map((term) => (term.startsWith('_:') ? '_:' : term)).join(' '))) >>> 0;
    count++;
  }
  return `${count} triples, checksum ${sum.toString(16)}`;
}

export function quantile(samples: readonly number[], share: number): number {
  const sorted = samples.toSorted((left, right) => left - right);
  const at = (sorted.length - 1) * share;
  return (sorted[Math.floor(at)] + sorted[Math.ceil(at)]) / 2;
}
