/** `npm run bench -- [--full] [--only TEXT] [--runs N] [--json] [--chart FILE]`. docs/performance.md has the method. */
import { existsSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { chart, type Bar } from './chart.js';
import { sharedPath } from './data.js';
import type { Figure, Row } from './figures.js';
import { quantile } from './measurement.js';
import { rows } from './rows.js';
import { Runner } from './runner.js';

const { values: options } = parseArgs({
  options: {
    chart: { type: 'string' },
    full: { type: 'boolean', default: false },
    json: { type: 'boolean', default: false },
    only: { type: 'string', default: '' },
    runs: { type: 'string' },
  },
});

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

if (!existsSync(sharedPath('peers')))
  fail(`No public data in ${sharedPath('')}. Set COROLLARY_SHARED to its folder.`);
const runs = options.runs ?? (options.full ? '3' : '2');
if (!/^[1-9]\d*$/.test(runs)) fail('--runs takes a whole number above 0.');
const chosen = rows(options.full).filter(({ work }) =>
  work.toLowerCase().includes(options.only.toLowerCase()),
);
if (chosen.length === 0) fail(`No row has "${options.only}" in its name.`);

const runner = new Runner(Number(runs));
const samplesOf = (figure: Figure): number[] => runner.measurementOf(figure).samples[figure.samples];
const median = (figure: Figure): number => quantile(samplesOf(figure), 0.5);
const round = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });
const wrongAnswers = new Set<string>();

function show(figure: Figure): string {
  if (figure.samples.includes('bytes')) return `${round(median(figure))} bytes a fact`;
  if (figure.samples.endsWith('a second')) return `${round(median(figure))} a second`;
  const [unit, factor] = median(figure) < 1 ? ['µs', 1000] : ['ms', 1];
  const [low, middle, high] = [0.1, 0.5, 0.9].map((share) =>
    round(quantile(samplesOf(figure), share) * factor),
  );
  return samplesOf(figure).length > 1 ? `${middle} ${unit} (${low}–${high})` : `${middle} ${unit}`;
}

/** A time counts only if the closures agree. A peer that goes wrong later, on deletes, gets a note. */
function checkAnswers(ours: Figure, peer: Figure): void {
  const [expected, found] = [ours, peer].map((figure) => runner.measurementOf(figure).answers);
  if (found.closure !== expected.closure)
    fail(`${peer.engine} has ${found.closure}, but we have ${expected.closure}.`);
  if ('afterDeletes' in found && found.afterDeletes !== expected.afterDeletes) {
    wrongAnswers.add(
      `After the deletes at scale ${peer.scale}, ${peer.engine} has ${found.afterDeletes}; Corollary has ${expected.afterDeletes}.`,
    );
  }
}

function cellsOf({ work, ours, against, atMost, levelBelow = 0 }: Row): string[] {
  const isPeer = against !== undefined && against.engine !== 'Corollary';
  if (isPeer) checkAnswers(ours, against);
  const value = against ? median(ours) / median(against) : median(ours);
  const ratio = (share: number): string =>
    isPeer ? `${round(1 / share)}× as fast` : round(share) + (against ? '×' : '');
  const target =
    atMost === undefined
      ? ''
      : `${ratio(atMost)}: ${value <= atMost || median(ours) < levelBelow ? 'met' : 'missed'}`;
  const other = against
    ? `${isPeer ? against.engine : (against.label ?? against.samples)} ${show(against)}`
    : '';
  return [work, show(ours), other, against ? ratio(value) : '', target];
}

/** The 14 queries count once, by their mean. */
function barsOf({ work, ours, against, atMost, levelBelow }: Row): Bar[] {
  if (!against || against.engine === 'Corollary' || atMost === undefined || levelBelow !== undefined)
    return [];
  return [
    { label: `${work} (${against.engine})`, speedUp: median(against) / median(ours), target: 1 / atMost },
  ];
}

function printTable(table: readonly string[][]): void {
  const widths = table[0].map((_, column) => Math.max(...table.map((cells) => cells[column].length)));
  const ruled = table.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const cells of ruled)
    console.log(`| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  console.log();
}

const table: string[][] = [];
for (const row of chosen) {
  await runner.measure(row.ours);
  if (row.against) await runner.measure(row.against);
  table.push(cellsOf(row));
}
if (options.chart !== undefined) writeFileSync(options.chart, chart(chosen.flatMap(barsOf)));
const machine = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;
const measurements = [...runner.measurements.values()];
if (options.json) {
  console.log(JSON.stringify({ machine, table, measurements }));
} else {
  console.log(`${machine}. Medians, with the 10th to 90th percentile.\n`);
  printTable([['Work', 'Corollary', 'Against', 'Ratio', 'Target'], ...table]);
  const processes = [...runner.measurements].map(([name, { answers, peakMegabytes }]) => [
    name,
    'closure' in answers ? answers.closure : '',
    `${peakMegabytes} MB`,
  ]);
  printTable([['Process', 'Closure', 'Peak memory'], ...processes]);
  for (const note of wrongAnswers) console.log(note);
}
