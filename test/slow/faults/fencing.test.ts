import { describe, expect, it, onTestFinished } from 'vitest';
import { Bus } from '../../../libs/events/src/connection/bus.js';
import { DeposedError, FencedAppender } from '../../../libs/events/src/log/fenced-appender.js';
import { ensureStream, storedMessage, streamBounds } from '../../../libs/events/src/storage/streams.js';
import { deploy } from '../../support/deployment.js';

async function logOn(options, config = {}) {
  const deployment = await deploy(options);
  const bus = await Bus.connect('test', {
    nats: deployment.natsServers.join(),
    natsReplicas: deployment.nats.length,
  });
  onTestFinished(() => bus.close().then(deployment.destroy));
  await ensureStream(bus, { name: 'LOG', subjects: ['log'], ...config });
  const end = async () => (await streamBounds(bus, { name: 'LOG' })).last;
  return {
    open: async () => FencedAppender.open(bus, 'LOG', await end()),
    async stored() {
      const sequences = Array.from({ length: await end() }, (_, index) => index + 1);
      return Promise.all(sequences.map((sequence) => storedMessage(bus, 'LOG', sequence)));
    },
  };
}

const texts = (writer, count) => Array.from({ length: count }, (_, index) => `${writer} ${index}`);
const appendAll = (appender, all) =>
  Promise.allSettled(
    all.map((text) => appender.append({ subject: 'log', data: Buffer.from(text), headers: [] })),
  );
const statuses = (results) => results.map(({ status }) => status);

describe('a fenced appender', () => {
  it.each([1, 3])(
    'lands nothing once deposed, and leaves the log working, on %i server(s)',
    async (nodes) => {
      const log = await logOn({ nodes });
      const expected = [];
      // The successor's one message is where the deposed writer's second expects the stream to end.
      for (const count of [2, 20]) {
        const [deposed, successor] = [await log.open(), await log.open()];
        await appendAll(successor, ['first']);
        const refused = await appendAll(deposed, texts('deposed', count));
        expect(refused).toEqual(Array(count).fill({ status: 'rejected', reason: expect.any(DeposedError) }));
        await appendAll(successor, texts('successor', count));
        expected.push('first', ...texts('successor', count));
      }
      const stored = await log.stored();
      expect(stored.map(({ text }) => text)).toEqual(expected);
      expect(stored.at(-1).header('Nats-Batch-Sequence')).toBe('20');
    },
  );

  it('goes message by message where a batch is refused, up to the one that is to blame', async () => {
    const log = await logOn({ jetstream: 'limits { batch { max_msgs: 5 } }' }, { max_msg_size: 1000 });
    const appender = await log.open();
    expect(statuses(await appendAll(appender, texts('many', 8)))).toEqual(Array(8).fill('fulfilled'));
    const results = await appendAll(appender, ['a', 'b', 'x'.repeat(2000), 'c']);
    expect(statuses(results)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'rejected']);
    expect((await log.stored()).map(({ text }) => text)).toEqual([...texts('many', 8), 'a', 'b']);
  });
});
