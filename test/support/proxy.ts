import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';

/** Streams each request to the URL that `target` gives, or answers 502. It never retries. */
export async function startProxy(target: () => string | undefined, addedHeaders = {}) {
  const agent = new Agent({ keepAlive: true });
  const server = createServer({ maxHeaderSize: 1 << 18, keepAliveTimeout: 120_000 }, (incoming, response) => {
    const fail = () => (response.headersSent ? response.destroy() : response.writeHead(502).end());
    const url = target();
    if (!url) return fail();
    const headers = { ...incoming.headers, ...addedHeaders, connection: 'keep-alive' };
    const forwarded = request(
      url,
      { method: incoming.method, path: incoming.url, headers, agent },
      (answer) => {
        delete answer.headers.connection;
        response.writeHead(answer.statusCode, answer.headers);
        answer.on('error', fail).pipe(response);
      },
    );
    incoming.pipe(forwarded.on('error', fail));
    response.on('close', () => response.writableFinished || forwarded.destroy());
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close().closeAllConnections();
      agent.destroy();
    },
  };
}
