// The services' Nest modules, put together in this process, against a real NATS server.
import { Test } from '@nestjs/testing';
import { withDefaults } from '#dataset';
import { ask, Bus, Catalog, publishWrite, Subject, writeStream } from '#events';
import { httpAdapter, JetStreamTransport, listen, PlatformModule } from '#platform';
import { parseConfig } from '#platform/config';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { QueryModule } from '../../services/query/src/query.module.js';
import { Replicas } from '../../services/query/src/replicas/replicas.js';
import { QuestionsModule } from '../../services/reasoner/src/questions/questions.module.js';
import { Respondents } from '../../services/reasoner/src/questions/respondents.js';
import { Intakes } from '../../services/reasoner/src/writes/intakes.js';
import { WritesModule } from '../../services/reasoner/src/writes/writes.module.js';
import { deploy } from '../support/deployment.js';
import { waitFor } from '../support/wait.js';

const never = new AbortController().signal;

let deployment;
let datasets = 0;
beforeAll(async () => void (deployment = await deploy()));
afterAll(() => deployment.destroy());

/** An application that does not listen yet, and a new dataset. */
async function application(modules, options = {}) {
  const config = parseConfig({ nats: deployment.natsServers[0], port: '0', ...options });
  const module = await Test.createTestingModule({
    imports: [PlatformModule.forRoot('query', config), ...modules],
  }).compile();
  const app = module.createNestApplication(httpAdapter(), { bodyParser: false });
  onTestFinished(() => app.close());
  const [bus, catalog, transport] = [Bus, Catalog, JetStreamTransport].map((token) => app.get(token));
  const settings = withDefaults({ baseUrl: 'http://example.org/' });
  const dataset = await catalog.create({ name: `d${++datasets}`, settings, idempotencySeconds: 60 });
  const write = (text) => publishWrite(bus, dataset, { channel: 'write', body: [Buffer.from(text)] });
  return { app, bus, catalog, transport, dataset, write };
}

describe('the JetStream transport', () => {
  it('delivers writes in order, from listen() until close()', async () => {
    const { app, transport, dataset, write } = await application([WritesModule]);
    const taken = [];
    app.get(Intakes).hold(dataset, { submit: async ({ text }) => void taken.push(text) }, never);
    const consuming = transport.consume(dataset, { stream: writeStream(dataset), after: 0, signal: never });
    for (const text of ['a', 'b', 'c']) await write(text);
    expect(taken).toEqual([]);

    await listen(app);
    await waitFor(() => taken.length === 3);
    transport.close();
    await write('d');
    await consuming;
    expect(taken).toEqual(['a', 'b', 'c']);
  });

  it("ends a delivery with the handler's own error, and delivers nothing after it", async () => {
    const { app, transport, dataset, write } = await application([WritesModule]);
    const failure = new Error('The thread is gone.');
    const submit = vi.fn(() => Promise.reject(failure));
    app.get(Intakes).hold(dataset, { submit }, never);
    await listen(app);
    for (const text of ['a', 'b']) await write(text);

    const consuming = transport.consume(dataset, { stream: writeStream(dataset), after: 0, signal: never });
    await expect(consuming).rejects.toBe(failure);
    expect(submit).toHaveBeenCalledOnce();
  });

  it("answers questions through the dataset's respondent, until close()", async () => {
    const { app, bus, catalog, transport, dataset } = await application([QuestionsModule]);
    const answer = async ({ text }) => ({ revision: 7, body: [Buffer.from(text.toUpperCase())] });
    app.get(Respondents).hold(dataset, { answer }, never);
    transport.answer(dataset, never);
    await listen(app);

    const { revision, body } = await ask(
      bus,
      catalog,
      dataset,
      { kind: 'explain', body: [Buffer.from('why')] },
      never,
    );
    expect([revision, Buffer.concat(body).toString()]).toEqual([7, 'WHY']);
    transport.close();
    await expect(bus.connection.request(Subject.ask(dataset.name))).rejects.toThrow(/no responders/);
  });
});

describe('the query module', () => {
  it('guards its routes, and answers a refusal as a problem', async () => {
    const { app, dataset } = await application([QueryModule], { tokens: 'read:secret' });
    const url = `${(await listen(app)).url}/${dataset.name}/settings`;

    const refused = await fetch(url);
    expect(refused.headers.get('content-type')).toContain('application/problem+json');
    expect(await refused.json()).toMatchObject({ status: 401, code: 'unauthenticated' });
    const granted = await fetch(url, { headers: { authorization: 'Bearer secret' } });
    expect(await granted.json()).toMatchObject({ baseUrl: 'http://example.org/' });
  });

  it('follows the log until its last request is answered', async () => {
    const { app, bus, dataset, write } = await application([QueryModule]);
    const service = await listen(app);
    const reasoner = await deployment.start('reasoner');
    onTestFinished(() => reasoner.stop());
    const replicas = app.get(Replicas);
    const read = replicas.read.bind(replicas);
    let stopped;
    // The stop begins while the request is under way, and the commit that the request needs comes after that.
    vi.spyOn(replicas, 'read').mockImplementation(async (exchange) => {
      stopped = service.stop();
      await write('A <urn:s> <urn:p> <urn:o> .\n');
      await waitFor(() => replicas.of(dataset).loaded?.position.revision === 1, 20_000);
      return read(exchange);
    });

    const response = await fetch(`${service.url}/${dataset.name}/data`, {
      headers: { accept: 'application/n-quads' },
    });
    expect(await response.text()).toBe('<urn:s> <urn:p> <urn:o> .\n');
    await stopped;
    expect(bus.connection.isClosed()).toBe(true);
  });
});
