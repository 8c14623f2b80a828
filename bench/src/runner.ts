import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lubmBytes, projectRoot, sharedPath } from './data.js';
import type { Measurement } from './measurement.js';

export type EngineName = 'Corollary' | 'Jena' | 'N3.js' | 'gringo' | 'Oxigraph' | 'JetStream';

export interface Job {
  readonly engine: EngineName;
  readonly scenario: string;
  readonly scale: number;
}

/** Runs each job in a process of its own, one at a time, and only once however many rows need it. */
export class Runner {
  readonly measurements = new Map<string, Job & Measurement>();

  constructor(private readonly runs: number) {}

  measure(job: Job): Measurement {
    const name = `${job.engine}: ${job.scenario}, scale ${job.scale}`;
    let measurement = this.measurements.get(name);
    if (measurement === undefined) {
      console.error(`Running ${name}`);
      const output = job.engine === 'Jena' ? this.runJena(job) : this.runNode(job);
      measurement = { ...job, ...(JSON.parse(output) as Measurement) };
      this.measurements.set(name, measurement);
    }
    return measurement;
  }

  private runNode({ engine, scenario, scale }: Job): string {
    const worker = join(projectRoot, 'bench/dist/worker.js');
    return run(process.execPath, [
      '--expose-gc',
      '--max-old-space-size=8192',
      worker,
      engine,
      scenario,
      scale,
      this.runs,
    ]);
  }

  private runJena({ scale }: Job): string {
    const folder = mkdtempSync(join(tmpdir(), 'corollary-bench-'));
    try {
      const data = join(folder, 'lubm.nt');
      writeFileSync(data, lubmBytes(scale));
      const files = [sharedPath('peers/lubm.rules'), data, sharedPath('peers/lubm-deletes.nt')];
      return run(sharedPath('bin/with-jena'), [
        join(projectRoot, 'bench/JenaBench.java'),
        this.runs,
        ...files,
      ]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

function run(command: string, args: readonly (string | number)[]): string {
  return execFileSync(command, args.map(String), {
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}
