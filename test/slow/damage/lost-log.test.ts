import { gunzipSync, gzipSync } from 'node:zlib';
import { Kvm } from '@nats-io/kv';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call, expand } from '../../support/dataset.js';
import { activities, ingest, record } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';
import { addLink, compact, DAMAGED, startRig } from './support.js';

let rig;
beforeAll(async () => void (rig = await startRig({ database: true })));
afterAll(() => rig.destroy());

const logOf = ({ name }) => `COROLLARY_LOG_${name}`;
const objectsOf = ({ name }) => `COROLLARY_OBJECTS_${name}`;
const read = (dataset) => dataset.call('/sparql?query=ASK{}', { signal: AbortSignal.timeout(30_000) });
const codes = async (dataset) =>
  (await dataset.send('GET', '/$/check')).json.findings.map(({ code }) => code);
const repair = async (dataset) => {
  const { json } = await dataset.send('POST', '/$/repair');
  expect(json.remaining).toEqual([]);
  return json;
};

/** A chain with a record that has three versions, one before its links and two after. */
async function withHistory({ isMarked = true } = {}) {
  const dataset = await rig.chain(0);
  await ingest(dataset, [record('a', { name: 'first' }), record('b', { name: 'doomed' })]);
  for (let link = 1; link <= 10; link++) await addLink(dataset, link);
  await ingest(dataset, [record('a', { name: 'second' })]);
  await ingest(dataset, [record('a', { name: 'third' }), { id: 'b', _delete: true }]);
  await dataset.send('POST', '/patch', expand('A :x :saw "14" .'), {
    headers: { 'Corollary-If-Revision': '14' },
  });
  expect(await activities(dataset)).toHaveLength(5);
  if (isMarked) await rig.marked(dataset);
  return dataset;
}

describe('a log that has lost its tail', () => {
  it.for([
    ['a crash of everything', 'SIGKILL', true],
    ['a crash of NATS alone', 'SIGKILL', false],
    ['a clean stop of everything', 'SIGTERM', true],
  ])('is refused after %s, and a repair applies its writes again', async ([, signal, isAllStopped]) => {
    const dataset = await withHistory();
    const before = await dataset.dump();
    const stopped = isAllStopped ? [rig.reasoner, rig.query, rig.ingest] : [];
    await rig.restartNats(signal, () => rig.halve(logOf(dataset)), stopped);
    await Promise.all(stopped.map((service) => service.start()));

    expect(await read(dataset)).toMatchObject(DAMAGED);
    await waitFor(async () => (await dataset.call('/rules')).status === 503);
    expect(await dataset.call('/patch', { method: 'POST', body: '' })).toMatchObject(DAMAGED);
    expect((await call(`${rig.reasoner.url}/$/metrics`)).text).toContain(
      `corollary_damaged{dataset="${dataset.name}"} 1`,
    );
    expect(await rig.check(dataset)).toMatchObject({ code: 3 });
    await rig.nats.publish(`corollary.write.${dataset.name}`, expand('A :late :saw "nothing" .'));

    const { stdout, code } = await rig.check(dataset, '--repair');
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/Done: \d+ writes were applied again[^]*Gone: The change feed/),
    ]);
    expect((await dataset.delete(':late :saw "nothing" .')).asserted.removed).toBe(1);
    expect(await dataset.dump()).toEqual(before);
    expect((await dataset.call('/changes?since=15')).status).toBe(410);
    expect((await activities(dataset)).map(({ type }) => type)).toEqual([
      'Create',
      'Create',
      'Update',
      'Update',
      'Delete',
    ]);
    expect(await codes(dataset)).toEqual([]);
    await dataset.destroy();
  });

  it('is rebuilt from a snapshot that lies beyond its end', async () => {
    const dataset = await withHistory({ isMarked: false });
    await compact(dataset);
    const before = await dataset.dump();
    await rig.restartNats('SIGKILL', () => rig.halve(logOf(dataset)), [rig.reasoner, rig.query]);
    await Promise.all([rig.reasoner.start(), rig.query.start()]);
    expect(await waitFor(() => read(dataset))).toMatchObject(DAMAGED);

    expect((await repair(dataset)).lost).toEqual([expect.stringContaining('change feed')]);
    expect(await activities(dataset)).toHaveLength(5);
    expect(await dataset.dump()).toEqual(before);
    expect((await dataset.call('/a')).json.name).toBe('third');
    expect((await dataset.call('/b')).status).toBe(404);
    expect((await addLink(dataset, 11)).json.inferred.added).toBe(11);
    await dataset.destroy();
  });

  it('keeps the present records, and says that history is gone, where only a snapshot is left', async () => {
    const dataset = await withHistory();
    await compact(dataset);
    const before = await dataset.dump();
    const streams = [logOf(dataset), `COROLLARY_WRITES_${dataset.name}`];
    await rig.restartNats('SIGTERM', () => streams.forEach(rig.halve));
    await waitFor(async () => (await dataset.call('/status')).json.code === 'damaged-dataset');

    expect((await repair(dataset)).lost).toContainEqual(expect.stringContaining('history of 2 records'));
    expect(await dataset.dump()).toEqual(before);
    expect((await activities(dataset)).map(({ type }) => type)).toEqual([
      'Create',
      'Create',
      'Update',
      'Delete',
    ]);
    await dataset.destroy();
  });

  it('names the writes that are gone, where the write stream has lost them too', async () => {
    const dataset = await rig.chain(10);
    await rig.marked(dataset);
    await rig.restartNats('SIGKILL', () =>
      [logOf(dataset), `COROLLARY_WRITES_${dataset.name}`].forEach(rig.halve),
    );
    await waitFor(async () => (await read(dataset)).json.code === 'damaged-dataset');

    const { lost } = await repair(dataset);
    const [, from] = /These writes are gone.*: (\d+) to 11\./.exec(lost.join('\n'));
    expect(await dataset.count('?mark :marks ?link')).toBe(from - 2);
    expect((await addLink(dataset, 10)).json.asserted.added).toBe(2);
    await dataset.destroy();
  });
});

describe('a repair', () => {
  it('leaves a sound dataset as it is, while it serves', async () => {
    const dataset = await withHistory();
    await compact(dataset);
    const [report] = await Promise.all([repair(dataset), addLink(dataset, 11), addLink(dataset, 12)]);
    expect(report).toMatchObject({ findings: [], repairs: [], lost: [] });
    expect((await dataset.call('/changes?since=0')).json.changes).toHaveLength(17);
    expect((await dataset.call('/$/repair?dryRun=true', { method: 'POST' })).status).toBe(400);
    await dataset.destroy();
  });

  it.for([
    ['its log', logOf],
    ['its bucket of snapshots', (dataset) => `OBJ_${objectsOf(dataset)}`],
    ['its bucket of uploads', ({ name }) => `OBJ_COROLLARY_UPLOADS_${name}`],
  ])('brings a dataset back after %s was deleted', async ([, streamOf]) => {
    const dataset = await withHistory();
    await compact(dataset);
    await addLink(dataset, 11);
    await rig.marked(dataset);
    const before = await dataset.dump();
    await rig.manager.streams.delete(streamOf(dataset));
    expect((await read(dataset)).status).not.toBe(404);
    expect(await codes(dataset)).toContain('stream-lost');
    await repair(dataset);
    expect(await dataset.dump()).toEqual(before);
    expect((await dataset.add(`:big :is "${'x'.repeat(1_200_000)}" .`)).asserted.added).toBe(1);
    await dataset.destroy();
  });

  it('brings back a dataset that the catalog has lost', async () => {
    const dataset = await rig.chain(3);
    await (await new Kvm(rig.nats.js).open('COROLLARY_CATALOG')).delete(`dataset.${dataset.name}`);
    expect(
      await call(`${rig.url}/$/datasets`, { method: 'POST', body: { name: dataset.name } }),
    ).toMatchObject({
      status: 409,
      json: { detail: expect.stringContaining('--repair') },
    });
    await repair(dataset);
    expect((await addLink(dataset, 4)).json.inferred.added).toBe(4);
    await dataset.destroy();
  });

  it('replaces a snapshot that does not read, and redoes a commit whose body is gone', async () => {
    const dataset = await rig.chain(3);
    await compact(dataset);
    const bucket = await rig.nats.objects.open(objectsOf(dataset));
    await bucket.delete((await rig.note(dataset, 'snapshots')).snapshots[0].object);
    expect(await codes(dataset)).toEqual(['snapshot-unreadable']);
    expect((await repair(dataset)).lost).toEqual([]);

    const { revision } = await dataset.add(`:big :is "${'x'.repeat(1_200_000)}" .`);
    const before = await dataset.dump();
    const { header } = await rig.manager.streams.getMessage(logOf(dataset), { seq: revision });
    await bucket.delete(header.get('Corollary-Body').split('/')[1]);
    expect(await codes(dataset)).toEqual(['log-incomplete']);
    await repair(dataset);
    expect(await dataset.dump()).toEqual(before);
    await dataset.destroy();
  });

  it('distrusts a snapshot that reads, but differs from the log', async () => {
    const dataset = await rig.chain(3);
    await compact(dataset);
    const before = await dataset.dump();
    const bucket = await rig.nats.objects.open(objectsOf(dataset));
    const [{ object: name }] = (await rig.note(dataset, 'snapshots')).snapshots;
    const forged = String(gunzipSync(await bucket.getBlob(name))).replace('/n4>', '/n9>');
    await bucket.putBlob({ name }, gzipSync(forged));
    expect(await codes(dataset)).toEqual(['snapshot-differs']);
    await rig.reasoner.stop();
    await rig.reasoner.start();
    expect(await codes(dataset)).toContain('snapshot-differs');
    await repair(dataset);
    expect(await dataset.dump()).toEqual(before);
    await dataset.destroy();
  });

  it('corrects deductions that a fresh computation does not give', async () => {
    const dataset = await rig.chain(2);
    const before = await dataset.dump();
    const { subject, header, data } = await rig.manager.streams.getMessage(logOf(dataset), { seq: 3 });
    const rows = `TX .\n${expand('A :n1 :ancestor :wrong <urn:corollary:inferred> .')}\nTC .\n`;
    header.delete('Nats-Msg-Id');
    header.delete('Nats-Expected-Last-Sequence');
    await rig.nats.js.publish(
      subject,
      Buffer.from(data)
        .toString()
        .replace(/TX \.\n[^]*/, rows),
      { headers: header },
    );
    // The leader finds that it was not alone, recovers, and corrects the log by itself.
    expect(await codes(dataset)).toEqual([]);
    expect(await dataset.dump()).toEqual(before);
    await dataset.destroy();
  });

  it('rebuilds tables of records that differ from their history', async () => {
    const dataset = await withHistory();
    const database = new pg.Client(rig.deployment.databaseUrl);
    await database.connect();
    await database.query(`UPDATE activity SET document = replace(document, 'third', 'forged')`);
    await database.end();
    expect(await codes(dataset)).toEqual(['record-tables-differ']);
    await repair(dataset);
    expect((await dataset.call('/a')).json.name).toBe('third');
    await dataset.destroy();
  });
});
