import { jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ANCESTOR_RULES, call, expand, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { changeRows, plainClient } from '../support/nats-client.js';
import { waitFor } from '../support/wait.js';

let deployment, reasoner, query, ingest, nats, manager, catalog;

beforeAll(async () => {
  deployment = await deploy({
    env: { COROLLARY_SNAPSHOT_AFTER: '40KB', COROLLARY_RETENTION: '1', COROLLARY_IDEMPOTENCY_WINDOW: '1' },
  });
  ({ reasoner, query, ingest } = await deployment.startServices());
  nats = await plainClient(deployment.natsServers, deployment.natsOptions);
  manager = await jetstreamManager(nats.connection);
  catalog = await new Kvm(nats.js).open('COROLLARY_CATALOG');
});

afterAll(async () => {
  await nats.connection.close();
  await deployment.destroy();
});

const stateOf = async (stream) => (await manager.streams.info(stream)).state;
const idOf = async ({ name }) => (await call(`${ingest.url}/$/datasets/${name}`)).json.id;
const snapshotsOf = async (dataset) =>
  (await catalog.get(`of.${await idOf(dataset)}.snapshots`)).json().snapshots;

async function restartServices(between = () => undefined) {
  await Promise.all([reasoner.stop(), query.stop()]);
  await between();
  await Promise.all([reasoner.start(), query.start()]);
}

/** A dataset whose log no longer goes back to its beginning. */
async function trimmedDataset() {
  const dataset = await TestDataset.create(ingest.url);
  await dataset.putRules(ANCESTOR_RULES);
  await dataset.send('PUT', '/functions?iri=urn:twice', { parameters: ['x'], expression: '2 * ?x' });
  await dataset.send('PATCH', '/settings', { unionDefaultGraph: ['http://example.org/g'] });
  await dataset.add(':a :parent [ :parent :b ] . :g { :b :parent :c } :h { :c :parent :left_out }');
  await churnUntilTrimmedPast(dataset, 4);
  return dataset;
}

async function churnUntilTrimmedPast(dataset, revision) {
  await waitFor(async () => {
    await dataset.update(
      'DELETE WHERE { :counter :at ?n } ; INSERT { :counter :at ?n } WHERE { BIND(RAND() AS ?n) }',
    );
    return (await stateOf(`COROLLARY_LOG_${dataset.name}`)).first_seq > revision + 1;
  });
}

async function expectWhole(dataset, before) {
  expect(await dataset.dump()).toEqual(before);
  expect(await dataset.rows('SELECT (<urn:twice>(2) AS ?four) {}')).toEqual(['4']);
  expect((await dataset.add(':child :parent :a .')).inferred).toEqual({ added: 4, removed: 0 });
}

/** Swaps a snapshot's chunk for other bytes, under the same checksum. */
async function damage(dataset, { object }) {
  const bucket = `COROLLARY_OBJECTS_${dataset.name}`;
  const { nuid } = await (await nats.objects.open(bucket)).info(object);
  const subject = `$O.${bucket}.C.${nuid}`;
  const { data } = await manager.streams.getMessage(`OBJ_${bucket}`, { last_by_subj: subject });
  data[data.length >> 1] ^= 1;
  await manager.streams.purge(`OBJ_${bucket}`, { filter: subject });
  await nats.publish(subject, data);
}

describe('after the log is trimmed', () => {
  it('the services restart from a snapshot, and the feed answers 410 for what is gone', async () => {
    const dataset = await trimmedDataset();
    const before = await dataset.dump();
    await restartServices();
    await expectWhole(dataset, before);

    for (const accept of ['application/json', 'text/event-stream']) {
      expect(await dataset.call('/changes?since=1', { headers: { accept } })).toMatchObject({
        status: 410,
        json: { code: 'position-gone' },
      });
    }
    expect((await dataset.call('/writes/1')).status).toBe(410);
    const { revision } = await dataset.add('');
    expect((await dataset.call(`/changes?since=${revision - 1}`)).json.changes).toHaveLength(1);
    await dataset.destroy();
  });

  it('a damaged snapshot falls back to the one before', async () => {
    const dataset = await trimmedDataset();
    const before = await dataset.dump();
    await Promise.all([reasoner.stop(), query.stop()]);
    await damage(dataset, (await snapshotsOf(dataset))[0]);
    // The replica goes first, since the reasoner soon takes a new snapshot.
    await query.start();
    await reasoner.start();
    await expectWhole(dataset, before);
    for (const { log } of [reasoner, query]) expect(log).toContain(`The snapshot of ${dataset.name}`);
    await dataset.destroy();
  });

  it('a dataset with no snapshot that reads says so, and the others are served', async () => {
    const [lost, sound] = [await trimmedDataset(), await TestDataset.create(ingest.url)];
    await restartServices(async () => {
      // Also one that was stored just before the stop, and is not listed yet.
      for (const { name } of await (await nats.objects.open(`COROLLARY_OBJECTS_${lost.name}`)).list())
        if (name.startsWith('snapshot')) await damage(lost, { object: name });
    });
    expect(await lost.call('/sparql?query=ASK{}')).toMatchObject({
      status: 503,
      json: { code: 'unrecoverable-dataset' },
    });
    expect((await sound.add(':a :p :b .')).revision).toBe(1);
    await Promise.all([lost.destroy(), sound.destroy()]);
  });

  it('a new replica is ready only once it has caught up, and one left behind loads a snapshot', async () => {
    const dataset = await trimmedDataset();
    const replica = await deployment.start('query');
    const direct = new TestDataset(replica.url, dataset.name);
    expect(await direct.dump()).toEqual(await dataset.dump());

    // More than the replica's consumer and socket can hold for it while it is paused.
    replica.signal('SIGSTOP');
    let revision;
    for (let round = 0; round < 12; round++)
      ({ revision } = await dataset.send(
        'PUT',
        '/data?graph=urn:bulk',
        `<urn:s> <urn:p> "${String(round % 10).repeat(400_000)}" .`,
        { type: 'text/turtle' },
      ));
    await dataset.send('DELETE', '/data?graph=urn:bulk');
    await churnUntilTrimmedPast(dataset, revision);
    replica.signal('SIGCONT');
    expect(await direct.dump()).toEqual(await dataset.dump());
    expect(replica.log).toContain('no longer holds the message');
    await Promise.all([replica.stop(), dataset.destroy()]);
  });
});

describe('retention', () => {
  it('keeps disk use flat under endless adds and deletes, large bodies included', async () => {
    const dataset = await TestDataset.create(ingest.url);
    await dataset.putRules(ANCESTOR_RULES);
    const streams = [
      'COROLLARY_WRITES_',
      'COROLLARY_LOG_',
      'OBJ_COROLLARY_UPLOADS_',
      'OBJ_COROLLARY_OBJECTS_',
    ].map((prefix) => prefix + dataset.name);
    const storedBytes = async () =>
      (await Promise.all(streams.map(stateOf))).reduce((sum, { bytes }) => sum + bytes, 0);
    await nats.publish(`$O.COROLLARY_UPLOADS_${dataset.name}.C.broken-off`, Buffer.alloc(500_000));

    for (let round = 0; round < 3; round++) {
      for (const size of [15_000, ...Array(150).fill(1)].entries()) {
        const triples = Array.from({ length: size[1] }, (_, index) =>
          expand(`:s${round}_${size[0]}_${index} :parent :o .`),
        );
        for (const operation of ['A', 'D'])
          await dataset.send('POST', '/patch', triples.map((triple) => `${operation} ${triple}`).join('\n'));
      }
      // Each round stores about 10 MB. A snapshot taken at its peak is replaced as the writes go on.
      await waitFor(async () => (await dataset.add('')) && (await storedBytes()) < 300_000);
    }
    expect(await dataset.count()).toBe(0);
    await dataset.destroy();
  });

  it('is applied at once by a compaction task', async () => {
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(':a :p :b .');
    const { revision } = await dataset.add(':a :p :c .');
    await waitFor(async () => {
      const { headers } = await call(`${ingest.url}/$/compact/${dataset.name}`, { method: 'POST' });
      await waitFor(async () => (await call(headers.get('location'))).json.success);
      return (await stateOf(`COROLLARY_LOG_${dataset.name}`)).first_seq === revision;
    });
    await restartServices();
    expect(await dataset.count()).toBe(2);
    await dataset.destroy();
  });
});

describe('a recovering reasoner', () => {
  const forge = async (dataset, revision, rows, headers = {}) => {
    const head = `H id <urn:forged> .\nH revision "${revision}" .\nH time "2026-01-01T00:00:00.000Z" .\nH writeId "forged" .\n`;
    const envelope = {
      'Corollary-Dataset-Id': await idOf(dataset),
      'Corollary-Write-Sequence': String(revision - 1),
      ...headers,
    };
    await nats.publish(
      `corollary.commit.${dataset.name}`,
      `${head}TX .\n${rows.map((row) => `${expand(row)}\n`).join('')}TC .\n`,
      envelope,
    );
  };

  it('publishes the difference where the log holds other deductions than it derives', async () => {
    const dataset = await TestDataset.create(ingest.url);
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b .');
    const inferred = '<urn:corollary:inferred>';
    await restartServices(() =>
      forge(dataset, 3, [`D :a :ancestor :b ${inferred} .`, `A :a :ancestor :wrong ${inferred} .`]),
    );

    expect((await dataset.add('')).revision).toBe(5);
    const { text } = await dataset.call('/changes?since=3&limit=1', {
      headers: { accept: 'application/rdf-patch' },
    });
    expect(text).toContain('H writeId "correction"');
    expect(changeRows(text)).toEqual(
      [`A :a :ancestor :b ${inferred} .`, `D :a :ancestor :wrong ${inferred} .`].map(expand),
    );
    expect((await dataset.call('/writes/3')).json.revision).toBe(5);
    await dataset.destroy();
  });

  it('refuses a log in a newer format, and leaves it untouched', async () => {
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(':a :p :b .');
    await restartServices(() => forge(dataset, 2, [], { 'Corollary-Format': '2' }));
    await nats.publish(`corollary.write.${dataset.name}`, '');

    expect(await dataset.call('/sparql?query=ASK{}')).toMatchObject({
      status: 503,
      json: { code: 'newer-format' },
    });
    await waitFor(() => reasoner.log.split(`Revision 2 of ${dataset.name} has format 2`).length > 2);
    expect((await stateOf(`COROLLARY_LOG_${dataset.name}`)).last_seq).toBe(2);
    await dataset.destroy();
  });

  it('finishes a creation that a crash left half done', async () => {
    const record = {
      format: 1,
      name: 'half',
      id: crypto.randomUUID(),
      state: 'creating',
      createdAt: new Date().toISOString(),
      idempotencySeconds: 1,
      settings: { baseUrl: 'urn:half' },
    };
    await catalog.put('dataset.half', JSON.stringify(record));
    expect((await call(`${ingest.url}/$/datasets/half`)).status).toBe(404);
    const dataset = new TestDataset(ingest.url, 'half');
    expect((await waitFor(() => dataset.add(':a :p :b .'))).revision).toBe(1);
    await dataset.destroy();
  });
});
