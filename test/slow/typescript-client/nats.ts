import { BadRequestError, connectServer, GoneError, NotFoundError, RevisionChangedError } from '#client';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { describe, expect } from 'vitest';
import { CorollaryModule, OnCommit } from '../../../libs/client/src/nest/index.js';
import { waitFor } from '../../support/wait.js';
import { added, ex, fact, it, mesh } from './fixtures.js';

describe('over NATS', () => {
  it('publishes in order, large or small, once for each key, and tells each outcome', async ({
    nats,
    shop,
  }) => {
    const publisher = nats.publisher(shop.name);
    const commits = (await nats.consumer(shop.name))[Symbol.asyncIterator]();
    const long = Array.from({ length: 3 }, (_, index) => fact(String(index).repeat(500_000)));
    const [large, small] = await Promise.all([
      publisher.write({ add: long }),
      publisher.update('DELETE WHERE { ?s ?p ?o }', { parameters: { s: ex.a }, idempotencyKey: 'k' }),
    ]);
    expect([large.sequence, small]).toEqual([1, { sequence: 2, writeId: 'k', duplicate: false }]);
    expect(await publisher.write({}, { idempotencyKey: 'k' })).toEqual({ ...small, duplicate: true });
    expect(await publisher.outcome(small)).toEqual({
      revision: 2,
      asserted: { added: 0, removed: 3 },
      inferred: { added: 0, removed: 0 },
    });
    expect((await commits.next()).value.asserted.added).toEqual(long);
    await expect(publisher.outcome(await publisher.write({}, { ifRevision: 1 }))).rejects.toThrow(
      RevisionChangedError,
    );

    await expect(nats.publisher('missing').write({})).rejects.toThrow(NotFoundError);
    await expect(nats.consumer('missing')).rejects.toThrow(NotFoundError);
    await expect(nats.publisher('a.>').write({})).rejects.toThrow(BadRequestError);
  });

  it('resumes a named consumer at the commit that it had not finished', async ({ nats, shop }) => {
    const take = async (count: number, options = {}) => {
      const seen = [];
      for await (const commit of await nats.consumer(shop.name, { name: 'mailer', ...options }))
        if (seen.push(added(commit)) === count) break;
      return seen;
    };
    for (const value of [1, 2, 3]) await shop.write({ add: fact(value) });
    expect(await take(2, { since: 0 })).toEqual(['1', '2']);
    expect(await take(2, { since: 0 })).toEqual(['2', '3']);
    await shop.server.delete(shop.name);
    await shop.server.create(shop.name);
    await shop.write({ add: fact(4) });
    await expect(take(1)).rejects.toThrow(GoneError);
    expect(await take(1, { since: 0, reset: true })).toEqual(['4']);
  });

  it('in NestJS, tries a commit again, and goes on where the last run stopped', async ({ shop }) => {
    const seen = [];
    class Listener {
      hear(commit) {
        if (seen.push(added(commit)) === 1) throw new Error('not yet');
      }
    }
    OnCommit({ name: 'listener' })(
      Listener.prototype,
      'hear',
      Object.getOwnPropertyDescriptor(Listener.prototype, 'hear'),
    );
    class App {}
    const corollary = CorollaryModule.forRootAsync({
      useFactory: async () => ({ dataset: shop.name, nats: mesh.natsUrl }),
    });
    Module({ imports: [corollary], providers: [Listener] })(App);
    const start = () => NestFactory.createApplicationContext(App, { logger: false, abortOnError: false });

    let app = await start();
    await shop.write({ add: fact(1) });
    await waitFor(() => seen.length === 2);
    await app.close();
    await shop.write({ add: fact(2) });
    app = await start();
    await waitFor(() => seen.length === 3);
    await app.close();
    expect(seen).toEqual(['1', '1', '2']);
  });

  // Last, since the mesh takes a moment to settle afterwards.
  it('a publisher and a consumer lose and repeat nothing when NATS is killed', async ({ nats, shop }) => {
    const consumer = await nats.consumer(shop.name, { name: 'survivor' });
    const seen = [];
    const consuming = (async () => {
      for await (const commit of consumer) if (seen.push(added(commit)) === 20) consumer.close();
    })();
    const values = Array.from({ length: 20 }, (_, index) => String(index));
    for (const value of values) {
      if (value === '10') mesh.kill('nats');
      await nats.publisher(shop.name).write({ add: fact(value) });
    }
    await consuming;
    expect(seen).toEqual(values);
    await waitFor(() => connectServer(mesh.url).datasets());
  });
});
