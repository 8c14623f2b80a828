import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call } from '../../support/dataset.js';
import { activities, ingest, record, register, vocabulary } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';
import { compact, DAMAGED, startRig } from './support.js';

let rig;
beforeAll(async () => {
  rig = await startRig({ database: true, env: { COROLLARY_IDEMPOTENCY_WINDOW: '0.1' } });
});
afterAll(() => rig.destroy());

async function trim(dataset) {
  const { revision } = await dataset.add('');
  await waitFor(async () => {
    await compact(dataset);
    return (await rig.manager.streams.info(`COROLLARY_LOG_${dataset.name}`)).state.first_seq === revision;
  });
}

describe('an archive of records that is gone', () => {
  it('fails a backup that would lack it, and a repair says so', async () => {
    const dataset = await rig.chain(0);
    for (const name of ['first', 'second']) {
      await ingest(dataset, [record('item', { name })]);
      await trim(dataset);
    }
    const bucket = `COROLLARY_OBJECTS_${dataset.name}`;
    const { name } = (await (await rig.nats.objects.open(bucket)).list()).find((each) =>
      each.name.startsWith('records-1-'),
    );
    await rig.manager.streams.purge(`OBJ_${bucket}`, { filter: `$O.${bucket}.M.${btoa(name)}` });

    expect(await dataset.call('/backup')).toMatchObject(DAMAGED);
    expect((await dataset.send('POST', '/$/repair')).json).toMatchObject({
      findings: [{ code: 'records-differ' }],
      lost: expect.arrayContaining([expect.stringContaining('1 of its 2 archives')]),
      remaining: [],
    });
    expect((await dataset.send('GET', '/backup')).text).toContain('second');
    expect(await activities(dataset)).toHaveLength(1);
    await dataset.destroy();
  });
});

describe('a log that has lost its beginning', () => {
  it('does not pass for one that was trimmed, and a repair brings back the records from their writes', async () => {
    const dataset = await rig.chain(0);
    for (const name of ['first', 'second', 'third']) await ingest(dataset, [record('item', { name })]);
    await rig.manager.streams.purge(`COROLLARY_LOG_${dataset.name}`, { seq: 4 });
    expect(await dataset.call('/backup')).toMatchObject(DAMAGED);
    expect((await dataset.send('POST', '/$/repair')).json.remaining).toEqual([]);
    expect(await activities(dataset)).toHaveLength(3);
    await dataset.destroy();
  });
});

describe("a catalog that has lost a dataset's list of snapshots", () => {
  it('costs nothing, since the snapshots are found in their bucket', async () => {
    const dataset = await rig.chain(3);
    await trim(dataset);
    const before = await dataset.dump();
    await Promise.all([rig.reasoner.stop(), rig.query.stop()]);
    await rig.manager.streams.purge('KV_COROLLARY_CATALOG', {
      filter: '$KV.COROLLARY_CATALOG.of.*.snapshots',
    });
    await Promise.all([rig.reasoner.start(), rig.query.start()]);
    expect(await dataset.dump()).toEqual(before);
    expect((await dataset.add(':n4 :parent :n5 .')).inferred.added).toBe(4);
    await dataset.destroy();
  });
});

describe('a registry whose stream has gone backward', () => {
  it('follows the stream, also where that has grown back, and says what to look for', async () => {
    const ontology = await rig.deployment.start('ontology');
    const [old, fresh] = [vocabulary(), vocabulary()];
    const isKnownToQueries = async (dataset, { prefix }) =>
      (await dataset.call(`/sparql?query=${encodeURIComponent(`ASK { ?s ${prefix}:p ?o }`)}`)).status === 200;
    const dataset = await rig.chain(0);
    await register(ontology.url, old);
    expect((await call(`${ontology.url}/$/prefixes`)).json).toHaveProperty(old.prefix);
    expect(await isKnownToQueries(dataset, old)).toBe(true);
    const founding = await rig.manager.streams.getMessage('COROLLARY_REGISTRY', { seq: 1 });

    await rig.restartNats('SIGKILL', () => rmSync(rig.blocksOf('COROLLARY_REGISTRY'), { recursive: true }), [
      ontology,
    ]);
    const use = JSON.stringify({ datasetId: 'other', uses: [] });
    for (const change of [founding.data, use, use]) await rig.nats.publish('corollary.registry', change);
    await ontology.start();
    expect((await call(`${ontology.url}/$/prefixes`)).json).not.toHaveProperty(old.prefix);
    expect(ontology.log).toMatch(new RegExp(`gone backward.*${old.prefix}`));
    await register(ontology.url, fresh);
    await waitFor(
      async () => (await isKnownToQueries(dataset, fresh)) && !(await isKnownToQueries(dataset, old)),
    );
  });
});
