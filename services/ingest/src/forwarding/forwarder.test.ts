import { once } from 'node:events';
import { createServer } from 'node:http';
import { Logger } from '@nestjs/common';
import { Exchange, Lifecycle } from '#platform';
import Fastify from 'fastify';
import { expect, it, onTestFinished, vi } from 'vitest';
import { parseConfig } from '../../../../libs/platform/src/config/options.js';
import { sendProblem } from '../../../../libs/platform/src/http/problem-filter.js';
import { Forwarder } from './forwarder.js';

/** Asks for an event stream, and resolves once ingest has the replica's headers and none of its body. */
async function openStream() {
  const replica = createServer((_request, response) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
  );
  await once(replica.listen(0, '127.0.0.1'), 'listening');
  const config = parseConfig({ queryUrl: `http://127.0.0.1:${replica.address().port}` });
  const forwarder = new Forwarder(config, new Lifecycle());
  const [forward, failed, logged] = [vi.spyOn(forwarder, 'forward'), vi.fn(sendProblem), vi.fn()];
  Logger.overrideLogger({ error: logged, warn: logged, log: logged });
  const ingest = Fastify({ forceCloseConnections: true });
  ingest.removeAllContentTypeParsers();
  ingest
    .addContentTypeParser('*', (_request, _body, done) => done(null))
    .setErrorHandler(failed)
    .post('/live', (request, reply) =>
      forwarder.forward(new Exchange(request, reply, config), forwarder.query),
    );
  onTestFinished(async () => {
    replica.close().closeAllConnections();
    await ingest.close();
  });
  const client = new AbortController();
  const url = await ingest.listen({ host: '127.0.0.1', port: 0 });
  const response = fetch(`${url}/live`, { method: 'POST', body: 'SELECT * {}', signal: client.signal });
  await vi.waitFor(() => expect(forward).toHaveResolved());
  return { replica, client, response, failed, logged };
}

it('answers 503, and logs nothing, when an event stream breaks before its first byte', async () => {
  const { replica, response, logged } = await openStream();
  replica.closeAllConnections();
  expect(await (await response).json()).toMatchObject({ status: 503, code: 'service-unavailable' });
  expect(logged).not.toHaveBeenCalled();
});

it('logs nothing when the client leaves before the first byte', async () => {
  const { client, response, failed, logged } = await openStream();
  client.abort();
  await expect(response).rejects.toThrow();
  await vi.waitFor(() => expect(failed).toHaveBeenCalled());
  expect(logged).not.toHaveBeenCalled();
});
