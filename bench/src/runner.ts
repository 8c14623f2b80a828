import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inTemporaryFolder, lubmBytes, projectRoot, sharedPath } from './data.js';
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

  async measure(job: Job): Promise<void> {
    const name = nameOf(job);
    if (this.measurements.has(name)) return;
    console.error(`Running ${name}`);
    const output = job.engine === 'Jena' ? await this.runJena(job) : this.runNode(job);
    this.measurements.set(name, { ...job, ...(JSON.parse(output) as Measurement) });
  }

  measurementOf(job: Job): Measurement {
    const measurement = this.measurements.get(nameOf(job));
    if (!measurement) throw new Error(`${nameOf(job)} has not been measured.`);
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

  private runJena({ scale }: Job): Promise<string> {
    return inTemporaryFolder((folder) => {
      const data = join(folder, 'lubm.nt');
      writeFileSync(data, lubmBytes(scale));
      const files = [sharedPath('peers/lubm.rules'), data, sharedPath('peers/lubm-deletes.nt')];
      return run(sharedPath('bin/with-jena'), [
        join(projectRoot, 'bench/JenaBench.java'),
        this.runs,
        ...files,
      ]);
    });
  }
}

function nameOf({ engine, scenario, scale }: Job): string {
  return `${engine}: ${scenario}, scale ${scale}`;
}

function run(command: string, args: readonly (string | number)[]): string {
  return execFileSync(command, args.map(String), {
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}
