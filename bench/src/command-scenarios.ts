/** From a file to its closure in a file, as whole commands: start, parsing and printing are all timed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inTemporaryFolder, lubm, lubmBytes, parse, projectRoot, sharedPath } from './data.js';
import { fingerprint, type Recorder, type Scenario, type Triple } from './measurement.js';

const MEMORY_POLL_MS = 50;

/** Gives what the last run printed. */
async function timeCommand(
  recorder: Recorder,
  runs: number,
  folder: string,
  [command, ...parameters]: readonly string[],
): Promise<Buffer> {
  const output = join(folder, 'output');
  for (let run = 0; run <= runs; run++) {
    const [file, start] = [openSync(output, 'w'), performance.now()];
    const child = spawn(command, parameters, { stdio: ['ignore', file, 'inherit'] });
    const polling = setInterval(() => recorder.notePeakOf([child]), MEMORY_POLL_MS);
    const [status] = (await once(child, 'exit').finally(() => clearInterval(polling))) as [number | null];
    recorder.record(run === 0 ? 'warm-up' : 'file to closure', performance.now() - start);
    closeSync(file);
    if (status !== 0) throw new Error(`${command} failed.`);
  }
  return readFileSync(output);
}

function* triplesOfAtoms(text: string): Generator<Triple> {
  for (const [, terms] of text.matchAll(/^t\((.*)\)\.$/gm)) {
    const triple = JSON.parse(`[${terms}]`) as Triple;
    if (!triple[0].startsWith('"')) yield triple;
  }
}

export const COMMAND_SCENARIOS: Record<string, Scenario> = {
  command: (recorder, { runs, scale }) =>
    inTemporaryFolder(async (folder) => {
      const data = join(folder, 'lubm.nt');
      writeFileSync(data, lubmBytes(scale));
      const command = [process.execPath, join(projectRoot, 'bin/corollary.js'), 'reason', data];
      const rules = ['--rules', sharedPath('peers/lubm.rules')];
      const output = await timeCommand(recorder, runs, folder, [...command, ...rules]);
      recorder.answers.closure = fingerprint(await parse(output, 'ntriples'));
    }),
};

export const GRINGO_SCENARIOS: Record<string, Scenario> = {
  /** Turning the triples into gringo's facts is not timed. */
  command: (recorder, { runs, scale }) =>
    inTemporaryFolder(async (folder) => {
      const data = join(folder, 'lubm.lp');
      const atoms = (await lubm(scale)).map((triple) => `t(${JSON.stringify(triple).slice(1, -1)}).\n`);
      writeFileSync(data, atoms.join(''));
      const command = ['gringo', '--text', sharedPath('peers/lubm.lp'), data];
      const output = await timeCommand(recorder, runs, folder, command);
      recorder.answers.closure = fingerprint(triplesOfAtoms(output.toString()));
    }),
};
