/** `npm run bench:records -- [--records N] [--database URL]`: what a read costs among N records, and among a tenth. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { quantile } from './measurement.js';

const COMMAND = fileURLToPath(new URL('../../bin/corollary.js', import.meta.url));
const BATCH = 2000;
const WARM_UP = 20;
const SAMPLES = 100;
const MAX_RATIO = 1.5;

const { values: options } = parseArgs({
  options: { records: { type: 'string', default: '100000' }, database: { type: 'string' } },
});
if (!/^[1-9]\d*000$/.test(options.records)) throw new Error('--records takes a multiple of 1000.');
const sizes = [Number(options.records) / 10, Number(options.records)];

/** Each gives the path for a place between 0 and 1 in a dataset of a size. */
const READS: Record<string, (place: number, size: number) => string> = {
  'A record': (place, size) => `object/${Math.floor(place * size)}`,
  'A record as Turtle': (place, size) => `object/${Math.floor(place * size)}?format=turtle`,
  'A page of activities': (place, size) => `activity-stream/page/${1 + Math.floor((place * size) / 100)}`,
  "A page of a type's activities": (place, size) =>
    `activity-stream/type/object/page/${1 + Math.floor((place * size) / 100)}`,
  'A time map': (place, size) => `-tm-/object/${Math.floor(place * size)}`,
};

/** Returns the milliseconds that it took. */
async function request(url: string, body?: string): Promise<number> {
  const start = performance.now();
  const response = await fetch(url, body === undefined ? {} : { method: 'POST', body });
  const text = await response.text();
  if (!response.ok) throw new Error(`${url}: ${text}`);
  return performance.now() - start;
}

function recordLine(number: number): string {
  const context = { '@vocab': 'http://example.org/', id: '@id', type: '@type' };
  const fields = { type: 'Painting', title: `Painting ${number}`, maker: { id: `person/${number % 1000}` } };
  return JSON.stringify({ '@context': context, id: `object/${number}`, ...fields });
}

async function fill(server: string, size: number): Promise<void> {
  await request(`${server}/$/datasets`, JSON.stringify({ name: `records-${size}` }));
  let milliseconds = 0;
  for (let first = 0; first < size; first += BATCH) {
    const lines = Array.from({ length: Math.min(BATCH, size - first) }, (_, index) =>
      recordLine(first + index),
    );
    milliseconds += await request(`${server}/records-${size}/ingest`, lines.join('\n'));
  }
  milliseconds += await request(`${server}/records-${size}/object/0`);
  console.error(`${size} records were ingested and readable in ${(milliseconds / 1000).toFixed(1)} s.`);
}

async function measure(server: string): Promise<void> {
  for (const size of sizes) await fill(server, size);
  console.log(
    `| Read, median | ${sizes.map((size) => `${size.toLocaleString('en')} records`).join(' | ')} | Ratio |\n|-|-|-|-|`,
  );
  for (const [name, pathOf] of Object.entries(READS)) {
    const samples = sizes.map((): number[] => []);
    for (let turn = 0; turn < WARM_UP + SAMPLES; turn++) {
      // Steps of the golden ratio spread evenly.
      const place = (turn * 0.618033988749895) % 1;
      for (const [index, size] of sizes.entries())
        samples[index].push(await request(`${server}/records-${size}/${pathOf(place, size)}`));
    }
    const [small, large] = samples.map((times) => quantile(times.slice(WARM_UP), 0.5));
    console.log(
      `| ${name} | ${small.toFixed(1)} ms | ${large.toFixed(1)} ms | ${(large / small).toFixed(2)} |`,
    );
    if (large / small > MAX_RATIO) process.exitCode = 1;
  }
}

const data = mkdtempSync(join(tmpdir(), 'corollary-bench-'));
const flags = ['--port', '0', '--nats-port', '0', '--log-level', 'warn', '--data', data];
if (options.database !== undefined) flags.push('--database', options.database);
const mesh = spawn(process.execPath, [COMMAND, 'serve', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
const exited = once(mesh, 'exit');
try {
  const [said] = (await Promise.race([once(createInterface(mesh.stdout), 'line'), exited])) as unknown[];
  const server = /http\S+/.exec(String(said))?.[0];
  if (server === undefined) throw new Error('The mesh did not start.');
  await measure(server);
} finally {
  mesh.kill('SIGTERM');
  await exited;
  rmSync(data, { recursive: true, force: true });
}
