/** The streams of small writes that the mesh and bare JetStream both get. */
import { eg, TYPE, ub } from './data.js';
import type { Recorder, ScenarioOptions } from './measurement.js';

const IN_FLIGHT = 256;

/** Under `lubm.rules` it gives one deduction, which no LUBM query sees. */
export const smallTriple = (index: number): string => `${eg(index)} ${TYPE} ${ub('Book')} .`;
export const smallPatch = (index: number): string => `A ${smallTriple(index)}\n`;

/** Gives the number of writes. Each run is one sample, of its time divided by its `scale` writes. */
export async function timeFlood(
  recorder: Recorder,
  { runs, scale }: ScenarioOptions,
  write: (index: number) => Promise<unknown>,
): Promise<number> {
  let next = 0;
  for (let run = 0; run <= runs; run++) {
    const [start, end] = [performance.now(), next + scale];
    const writer = async (): Promise<void> => {
      while (next < end) await write(next++);
    };
    await Promise.all(Array.from({ length: IN_FLIGHT }, writer));
    recorder.record(run === 0 ? 'warm-up' : 'a write', (performance.now() - start) / scale);
  }
  return next;
}

/** Gives the number of writes. Each is one sample, apart from the first `scale`. */
export async function timeInTurn(
  recorder: Recorder,
  { runs, scale }: ScenarioOptions,
  writeAndRead: (index: number) => Promise<void>,
): Promise<number> {
  const count = (runs + 1) * scale;
  for (let index = 0; index < count; index++) {
    const start = performance.now();
    await writeAndRead(index);
    recorder.record(index < scale ? 'warm-up' : 'a write', performance.now() - start);
  }
  return count;
}
