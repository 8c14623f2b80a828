/**
 * The first server leads a stream, and loses its link to the second. The third votes for the second while it still
 * hears the first, which learns of that only with its next heartbeat. So each test writes through the second server
 * just as it is elected, and reads through the first.
 */
import { jetstreamManager } from '@nats-io/jetstream';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { call, expand, TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { plainClient } from '../../support/nats-client.js';
import { record } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';

/** The moment lasts less than a second, so it is met several times. */
const ROUNDS = 3;
const DATASETS = 3;
const CATALOG = 'KV_COROLLARY_CATALOG';

let cluster, reader, writer, client, streams;

beforeAll(async () => {
  cluster = await deploy({ nodes: 3, proxied: true, database: true });
  const [first, second] = cluster.nats.map((server) => [server]);
  const query = await cluster.launch('query', {}, first);
  [reader, writer] = await Promise.all([
    cluster.start('ingest', { COROLLARY_QUERY_URL: query.url }, first),
    cluster.start('ingest', {}, second),
  ]);
  client = await plainClient(cluster.natsServers[1], { ignoreClusterUpdates: true });
  ({ streams } = await jetstreamManager(client.connection, { checkAPI: false, timeout: 1000 }));
});

afterEach(() => cluster.network.heal());

afterAll(async () => {
  await client.connection.close();
  await cluster.destroy();
});

/** The first server gets these streams. The third, which both can reach, gets all else. */
async function arrangeLeaders(names: string[]) {
  const ask = async (subject, body = {}) =>
    (await client.connection.request(`$JS.API.${subject}`, JSON.stringify(body))).json();
  const move = (subject, preferred, leader) =>
    waitFor(
      async () => (await leader()) === preferred || void (await ask(subject, { placement: { preferred } })),
    );
  const all = await waitFor(() => streams.names().next());
  await Promise.all(
    all.map((name) =>
      move(
        `STREAM.LEADER.STEPDOWN.${name}`,
        names.includes(name) ? 'n0' : 'n2',
        async () => (await streams.info(name)).cluster.leader,
      ),
    ),
  );
}

const cutLink = () => cluster.network.cutLink(cluster.nats[0], cluster.nats[1], 'reset');

/** Whether the answer shows what was written; nothing if the read is refused, or is still waiting. */
async function shows(path: string) {
  const answer = await call(reader.url + path, { signal: AbortSignal.timeout(5000) }).catch(() => undefined);
  if (answer && answer.status !== 503) return answer.status === 200 && answer.json.boolean !== false;
}

/** `read` has whether each path showed its write. All must do so in the end. */
async function expectNoneMissed(read: Map<string, boolean | undefined>) {
  expect([...read.keys()].filter((path) => read.get(path) === false)).toEqual([]);
  expect(read.size).toBeGreaterThan(0);
  for (const path of read.keys()) await waitFor(() => shows(path));
}

describe('with only the link between two of three servers cut', () => {
  it('a dataset that was just created is not unknown', async () => {
    const read = new Map();
    for (let round = 0; round < ROUNDS; round++) {
      await arrangeLeaders([CATALOG]);
      const name = `new-${round}`;
      // Its streams are made by then, and its last step has to wait for the election.
      const trap = cluster.network.dropAfter(
        [writer],
        new RegExp(`\\.dataset\\.${name} [^{]*\\{.*"state":"active"`),
      );
      void trap.sprung.then(cutLink);
      const { status } = await call(`${writer.url}/$/datasets`, { method: 'POST', body: { name } });
      expect(trap.hasSprung).toBe(true);
      if (status !== 503) read.set(`/$/datasets/${name}`, await shows(`/$/datasets/${name}`));
      cluster.network.heal();
    }
    await expectNoneMissed(read);
  });

  it('no query and no read of a record misses a commit', async () => {
    await cluster.start('reasoner', {}, [cluster.nats[1]]);
    const names = [];
    while (names.length < DATASETS) names.push((await waitFor(() => TestDataset.create(writer.url))).name);
    const logOf = (name) => `COROLLARY_LOG_${name}`;
    const read = new Map();

    async function writeAtElection(name: string, id: string, revision: number) {
      await waitFor(async () => (await streams.info(logOf(name))).cluster.leader === 'n1');
      const headers = {
        'Nats-Msg-Id': id,
        'Content-Type': 'application/json',
        'Corollary-Options': 'mode=records',
      };
      await waitFor(() =>
        client.publish(`corollary.write.${name}`, JSON.stringify(record(id, { name: id })), headers),
      );
      await waitFor(() => streams.getMessage(logOf(name), { seq: revision + 1 }));
      const query = encodeURIComponent(expand(`ASK { ?record :name "${id}" }`));
      const paths = [`/${name}/sparql?query=${query}`, `/${name}/${id}`];
      await Promise.all(paths.map(async (path) => read.set(path, await shows(path))));
    }

    for (let round = 0; round < ROUNDS; round++) {
      await arrangeLeaders(names.map(logOf));
      const revisions = await Promise.all(
        names.map(async (name) => {
          const { revision } = await waitFor(() => new TestDataset(reader.url, name).add(''));
          await waitFor(
            async () => (await shows(`/${name}/sparql?query=ASK{}`)) && shows(`/${name}/activity-stream`),
          );
          return revision;
        }),
      );
      cutLink();
      await Promise.all(names.map((name, index) => writeAtElection(name, `item${round}`, revisions[index])));
      cluster.network.heal();
    }
    await expectNoneMissed(read);
  });
});
