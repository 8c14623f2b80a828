import { createHash, randomUUID } from 'node:crypto';
import { headers } from '@nats-io/transport-node';
import { describe, expect } from 'vitest';
import { expand } from '../support/dataset.js';
import { it } from '../support/fixtures.js';

const PATCH = Buffer.from(expand('A :a :p :b .'));
const padded = (bytes) => bytes.toString('base64').replaceAll('+', '-').replaceAll('/', '_');

/** Puts an object as the Go client does, and publishes a write that names it. */
async function upload(nats, { name: dataset }, name, edit = (record) => JSON.stringify(record)) {
  const [bucket, nuid] = [`COROLLARY_UPLOADS_${dataset}`, randomUUID()];
  const digest = `SHA-256=${padded(createHash('sha256').update(PATCH).digest())}`;
  await nats.publish(`$O.${bucket}.C.${nuid}`, PATCH);
  await nats.publish(
    `$O.${bucket}.M.${padded(Buffer.from(name))}`,
    edit({ name, bucket, nuid, size: PATCH.length, chunks: 1, digest }),
  );
  await nats.publish(`corollary.write.${dataset}`, '', { 'Corollary-Body': `${bucket}/${name}` });
}

describe('an upload', () => {
  it('is read whatever its name, and whichever client encoded that', async ({ dataset, nats }) => {
    const names = ['Überweisung №1.rdfp', 'a/b c.*>', '請求書 🧾', 'Größe'];
    for (const name of names) await upload(nats, dataset, name);
    const bucket = `COROLLARY_UPLOADS_${dataset.name}`;
    await (await nats.objects.open(bucket)).putBlob({ name: 'café' }, PATCH);
    await nats.publish(`corollary.write.${dataset.name}`, '', { 'Corollary-Body': `${bucket}/café` });
    const next = await nats.outcomes(dataset.name);
    for (let count = 0; count <= names.length; count++) expect((await next()).subject).toContain('.commit.');
    expect(await dataset.count()).toBe(1);
  });

  it('is rejected for any flaw in its description, and the writes behind it go on', async ({
    dataset,
    nats,
  }) => {
    const changed = (fields) => (record) => JSON.stringify({ ...record, ...fields });
    const flaws = [
      [changed({ digest: undefined }), 'no valid digest'],
      [changed({ digest: 7 }), 'no valid digest'],
      [changed({ nuid: '>' }), 'no valid nuid'],
      [changed({ nuid: 'a b' }), 'no valid nuid'],
      [changed({ chunks: 1e15 }), 'lacks a chunk'],
      [changed({ chunks: 'many' }), 'no valid chunks'],
      [changed({ size: 1 }), 'larger than it says'],
      [changed({ deleted: true }), 'was deleted'],
      [changed({ options: { link: { bucket: 'other' } } }), 'is a link'],
      [() => 'null', 'no valid description'],
      [() => '{', 'not JSON'],
      [() => '', 'not JSON'],
    ];
    for (const [index, [edit]] of flaws.entries()) await upload(nats, dataset, `flawed-${index}`, edit);
    await nats.publish(`corollary.write.${dataset.name}`, '', {
      'Corollary-Body': `COROLLARY_UPLOADS_${dataset.name}/${'x'.repeat(50_000)}`,
    });
    expect((await dataset.add('')).revision).toBe(flaws.length + 2);
    for (const [index, [, words]] of [...flaws, [undefined, 'does not exist']].entries())
      expect((await dataset.call(`/writes/${index + 1}`)).json).toMatchObject({
        code: 'unreadable-object',
        detail: expect.stringContaining(words),
      });
  });
});

describe('a message in the write stream', () => {
  it("gets its outcome even if it looks like the server's own notice, or has an odd id", async ({
    dataset,
    nats,
  }) => {
    const subject = `corollary.write.${dataset.name}`;
    const notices = [
      [408, 'Request Timeout'],
      [409, 'Consumer Deleted'],
      [503, 'No Responders'],
      [100, 'Idle Heartbeat'],
    ];
    await nats.publish(subject, '', { 'Nats-Msg-Id': `${'x'.repeat(255)}🧾` });
    await nats.publish(subject, '', { 'Nats-Msg-Id': '"\\\u2028', 'Corollary-Placeholder': 'true' });
    for (const [code, description] of notices)
      await nats.connection.request(subject, '', { headers: headers(code, description), timeout: 5000 });
    const next = await nats.outcomes(dataset.name);
    for (let sequence = 1; sequence <= notices.length + 2; sequence++)
      expect((await next()).headers.get('Corollary-Write-Sequence')).toBe(String(sequence));
    expect((await dataset.call('/changes?rejections=true')).json.next).toBe(notices.length + 2);
  });
});

describe('an Idempotency-Key', () => {
  it('that comes again with another precondition or type is refused, not given the old outcome', async ({
    dataset,
  }) => {
    await dataset.add(':x :p :y .');
    const send = (key, more, type = 'application/rdf-patch') =>
      dataset.call('/patch', {
        method: 'POST',
        type,
        body: PATCH,
        headers: { 'Idempotency-Key': key, ...more },
      });
    const reused = (what) => ({
      status: 422,
      json: { code: 'idempotency-key-reused', detail: expect.stringContaining(what) },
    });
    expect((await send('one', { 'Corollary-If-Revision': '0' })).status).toBe(412);
    expect((await send('one', { 'Corollary-If-Revision': '0' })).status).toBe(412);
    expect(await send('one', { 'Corollary-If-Revision': '1' })).toMatchObject(
      reused('Corollary-If-Revision'),
    );
    expect((await send('two', {}, 'application/json')).status).toBe(400);
    expect(await send('two', {})).toMatchObject(reused('Content-Type'));
    const { json } = await send('three', {});
    for (const type of ['text/plain', 'application/rdf-patch; charset=UTF-8'])
      expect((await send('three', {}, type)).json).toEqual(json);
  });
});

describe('a chunk of an upload', () => {
  it('that has headers which no client can read blocks nothing', async ({ dataset, nats }) => {
    const bucket = `COROLLARY_UPLOADS_${dataset.name}`;
    const broken = headers();
    broken.headers.set('no name', ['x']);
    for (const [name, data] of [
      ['full', PATCH],
      ['empty', ''],
    ]) {
      await nats.js.publish(`$O.${bucket}.C.${name}`, data, { headers: broken });
      await upload(nats, dataset, name, (record) => JSON.stringify({ ...record, nuid: name }));
    }
    expect((await dataset.add('')).revision).toBe(3);
    expect((await dataset.call('/writes/1')).status).toBe(200);
    expect((await dataset.call('/writes/2')).json.code).toBe('unreadable-object');
  });
});
