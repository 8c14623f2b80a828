/** Runs one scenario on one engine, and prints its Measurement. Arguments: ENGINE SCENARIO SCALE RUNS. */
import { Recorder, type Measurement, type Scenario } from './measurement.js';

const [engine, scenario, scale, runs] = process.argv.slice(2);

async function scenariosOf(name: string): Promise<Record<string, Scenario>> {
  if (name === 'N3.js') return (await import('./n3-scenarios.js')).N3_SCENARIOS;
  if (name === 'Oxigraph') return (await import('./oxigraph-scenarios.js')).OXIGRAPH_SCENARIOS;
  if (name === 'JetStream') return (await import('./jetstream-scenarios.js')).JETSTREAM_SCENARIOS;
  if (name === 'gringo') return (await import('./command-scenarios.js')).GRINGO_SCENARIOS;
  if (scenario === 'command') return (await import('./command-scenarios.js')).COMMAND_SCENARIOS;
  if (scenario.startsWith('live ')) return (await import('./live-scenarios.js')).LIVE_SCENARIOS;
  if (scenario.startsWith('shapes ')) return (await import('./shapes/table.js')).SHAPE_SCENARIOS;
  const { COROLLARY_SCENARIOS } = await import('./corollary-scenarios.js');
  return scenario in COROLLARY_SCENARIOS
    ? COROLLARY_SCENARIOS
    : (await import('./mesh-scenarios.js')).MESH_SCENARIOS;
}

const scenarios = await scenariosOf(engine);
const recorder = new Recorder();
await scenarios[scenario](recorder, { scale: Number(scale), runs: Number(runs) });
const { samples, answers } = recorder;
const measurement: Measurement = {
  samples,
  answers,
  peakMegabytes: recorder.peakMegabytes ?? Math.round(process.resourceUsage().maxRSS / 1024),
};
console.log(JSON.stringify(measurement));
