// What to look at when a run fails. That is rare, so the failure itself has to carry the evidence.
import { jetstreamManager } from '@nats-io/jetstream';

const LOG_LINES = 40;

async function natsState(nats) {
  const manager = await jetstreamManager(nats.connection, { checkAPI: false });
  const lines = [];
  for await (const { config, state, cluster } of manager.streams.list()) {
    lines.push(`${config.name}: ${state.first_seq}-${state.last_seq}, ${JSON.stringify(cluster)}`);
    if (!config.name.startsWith('KV_')) continue;
    const { subjects = {} } = (await manager.streams.info(config.name, { subjects_filter: '>' })).state;
    for (const subject of Object.keys(subjects).filter((key) => !key.includes('.task'))) {
      const record = await manager.streams.getMessage(config.name, { last_by_subj: subject });
      lines.push(`  ${subject} ${record?.string().slice(0, 600)}`);
    }
  }
  return lines;
}

/** `logs` has the text of each process, by name. */
export async function evidence(faults: string[], workload, nats, logs: Record<string, string>) {
  return [
    `The run ended at ${new Date().toISOString()}, after these faults:`,
    ...faults,
    ...Array.from(workload.lastFailures, ([client, failure]) => `${client} last got: ${failure}`),
    ...(await natsState(nats).catch((error) => [`NATS did not answer: ${error}`])),
    ...Object.entries(logs).flatMap(([name, log]) => [`--- ${name}`, ...log.split('\n').slice(-LOG_LINES)]),
  ].join('\n');
}
