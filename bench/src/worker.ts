/** Runs one scenario on one engine, and prints its Measurement. Arguments: ENGINE SCENARIO SCALE RUNS. */
import { Recorder, type Measurement } from './measurement.js';

const [engine, scenario, scale, runs] = process.argv.slice(2);
const scenarios =
  engine === 'N3.js'
    ? (await import('./n3-scenarios.js')).N3_SCENARIOS
    : (await import('./corollary-scenarios.js')).COROLLARY_SCENARIOS;

const recorder = new Recorder();
await scenarios[scenario](recorder, { scale: Number(scale), runs: Number(runs) });
const { samples, answers } = recorder;
const measurement: Measurement = {
  samples,
  answers,
  peakMegabytes: Math.round(process.resourceUsage().maxRSS / 1024),
};
console.log(JSON.stringify(measurement));
