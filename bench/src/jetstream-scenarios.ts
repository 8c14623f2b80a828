/** The floor under the mesh's figures: the same writes, stored and nothing more. */
import { jetstreamManager } from '@nats-io/jetstream';
import type { Recorder, Scenario } from './measurement.js';
import { send, Servers } from './mesh.js';
import { smallPatch, timeFlood, timeInTurn } from './small-writes.js';

type Publish = (index: number) => Promise<unknown>;

function withStream(
  recorder: Recorder,
  work: (publish: Publish, servers: Servers) => Promise<number>,
): Promise<void> {
  return Servers.during(async (servers) => {
    const manager = await jetstreamManager(await servers.nats(), { timeout: 60_000 });
    await manager.streams.add({ name: 'BARE', subjects: ['bare'] });
    const client = manager.jetstream();
    await work((index) => client.publish('bare', smallPatch(index)), servers);
    recorder.answers.closure = `${(await manager.streams.info('BARE')).state.messages} writes`;
  }, recorder);
}

export const JETSTREAM_SCENARIOS: Record<string, Scenario> = {
  flood: (recorder, options) => withStream(recorder, (publish) => timeFlood(recorder, options, publish)),

  latency: (recorder, options) =>
    withStream(recorder, async (publish, servers) => {
      const url = await servers.bareHttp();
      return timeInTurn(recorder, options, async (index) => {
        await publish(index);
        await send(url, 'text/plain', smallPatch(index));
      });
    }),
};
