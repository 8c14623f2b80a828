// The standard calls, against a server that is not Corollary: Oxigraph behind each kind of authentication.
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSocketServer } from 'node:net';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import {
  AccessError,
  connectEndpoint,
  ConnectionError,
  namespace,
  quad,
  sparql,
  UnavailableError,
} from '#client';
import { defaultGraph, namedNode, Store } from 'oxigraph';
import { expect, it, onTestFinished } from 'vitest';
import { run } from '../../support/program.js';

const ex = namespace('http://example.org/');
const [username, password] = ['ada', 'pä:ss"word'];

/** Each guard gives the challenge to send, or nothing where the request may pass. */
const open = () => undefined;
const bearer = ({ headers }) => (headers.authorization === 'Bearer secret' ? undefined : 'Bearer');
const basic = ({ headers }) =>
  headers.authorization === `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`
    ? undefined
    : 'Basic realm="a, b"';

function digest(algorithm: string, hashName: string) {
  const hash = (...parts) => createHash(hashName).update(parts.join(':')).digest('hex');
  let [nonce, uses] = [randomUUID(), 0];
  return ({ headers, method, url }) => {
    const given = Object.fromEntries(
      [...(headers.authorization ?? '').matchAll(/(\w+)=(?:"([^"]*)"|([^,]*))/g)].map(
        ([, name, quoted, bare]) => [name, quoted ?? bare],
      ),
    );
    let secret = hash(username, 'a, b', password);
    if (algorithm.endsWith('-sess')) secret = hash(secret, nonce, given.cnonce);
    const expected = hash(secret, nonce, given.nc, given.cnonce, 'auth', hash(method, url));
    // A nonce goes stale after three uses, and a count is never taken twice.
    if (given.response === expected && given.opaque === 'o' && parseInt(given.nc, 16) === ++uses && uses <= 3)
      return undefined;
    [nonce, uses] = [randomUUID(), 0];
    return `Basic realm="a", Digest realm="a, b", qop="auth-int, auth", algorithm=${algorithm}, nonce="${nonce}", opaque="o"`;
  };
}

function answer(store: Store, { method, url, headers }, body: string) {
  const parameters = new URL(url, 'http://localhost').searchParams;
  const form = headers['content-type']?.includes('form') ? new URLSearchParams(body) : parameters;
  const type = headers.accept.split(',')[0];
  if (form.has('query')) return [type, store.query(form.get('query'), { results_format: type })];
  if (form.has('update')) return store.update(form.get('update'));
  const graph = parameters.has('graph') ? namedNode(parameters.get('graph')) : defaultGraph();
  if (method === 'GET') return ['text/turtle', store.dump({ format: 'text/turtle', from_graph_name: graph })];
  if (method !== 'POST') for (const each of store.match(null, null, null, graph)) store.delete(each);
  if (method !== 'DELETE') store.load(body, { format: headers['content-type'], to_graph_name: graph });
}

async function startEndpoint(guard, failures = []) {
  const [store, requests] = [new Store(), []];
  const server = createServer(async (request, response) => {
    requests.push(request);
    const body = await text(request);
    const challenge = guard(request);
    if (challenge) return response.writeHead(401, { 'www-authenticate': challenge }).end();
    if (failures.length > 0) return response.writeHead(failures.shift()).end('Try later');
    try {
      const [type, content] = answer(store, request, body) ?? [];
      response.writeHead(type ? 200 : 204, type && { 'content-type': type }).end(content);
    } catch (error) {
      response.writeHead(400, { 'content-type': 'text/plain' }).end(error.message);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}/store?key=1`, requests, close };
}

it.each([
  ['no login', open, {}],
  ['Bearer', bearer, { token: async () => 'secret' }],
  ['Basic after a challenge', basic, { username, password }],
  ['Basic at once', basic, { username, password, scheme: 'basic' }],
  ['Digest with MD5', digest('MD5', 'md5'), { username, password }],
  ['Digest with SHA-256', digest('SHA-256-sess', 'sha256'), { username, password }],
  ['Digest with SHA-512-256', digest('SHA-512-256', 'sha512-256'), { username, password, scheme: 'digest' }],
])('queries, updates, loads and fetches with %s', async (_title, guard, options) => {
  const endpoint = connectEndpoint((await startEndpoint(guard)).url, options);
  await endpoint.load(Readable.from([`<${ex.a.value}> <${ex.p.value}> 1 .`]), { graph: 'default' });
  await endpoint.update(sparql`INSERT DATA { ${ex.a} ${ex.p} ${'"two"'} }`);
  await endpoint.load([quad(ex.a, ex.p, 3)], { graph: ex.g, replace: true });

  const rows = await endpoint.select(`SELECT ?o { ?s ?p ?o } ORDER BY STR(?o) #${'-'.repeat(3000)}`);
  expect([rows.map(({ o }) => o.value), rows.revision]).toEqual([['"two"', '1'], undefined]);
  expect(await endpoint.construct(sparql`CONSTRUCT WHERE { ?s ?p ${1} }`)).toEqual([quad(ex.a, ex.p, 1)]);
  expect(await endpoint.fetch({ graph: ex.g })).toEqual([quad(ex.a, ex.p, 3)]);
  await endpoint.deleteGraph(ex.g);
  expect(await endpoint.ask('ASK { GRAPH ?g { ?s ?p ?o } }')).toBe(false);
  await expect(endpoint.ask('nonsense')).rejects.toMatchObject({ name: 'BadRequestError', code: 'http-400' });
});

it('takes a login from the URL, remembers the challenge, and gives up on a wrong password', async () => {
  const { url, requests } = await startEndpoint(basic);
  const endpoint = connectEndpoint(Object.assign(new URL(url), { username, password }));
  await endpoint.ask('ASK {}');
  await endpoint.ask('ASK {}');
  expect(requests).toHaveLength(3);
  await expect(connectEndpoint(url, { username, password: 'wrong' }).ask('ASK {}')).rejects.toThrow(
    AccessError,
  );
  expect(requests).toHaveLength(5);

  await expect(connectEndpoint(url, { username, password, scheme: 'digest' }).ask('ASK {}')).rejects.toThrow(
    AccessError,
  );
  expect(requests.slice(5).map(({ headers }) => headers.authorization)).toEqual([undefined]);
});

it('repeats a query, but not an update that may have been applied', async () => {
  const failures = [503, 502];
  const { url, requests, close } = await startEndpoint(open, failures);
  const endpoint = connectEndpoint(url, { retries: 2 });
  expect(await endpoint.ask('ASK {}')).toBe(true);
  failures.push(429, 503);
  await expect(endpoint.update('CLEAR ALL')).rejects.toThrow(UnavailableError);
  expect(requests).toHaveLength(5);
  await expect(endpoint.update('CLEAR ALL', { ifRevision: 1 })).rejects.toMatchObject({
    code: 'needs-corollary',
  });
  close();
  await expect(endpoint.ask('ASK {}')).rejects.toThrow(ConnectionError);
});

it("throws when the peer hangs up on a process's first request", async () => {
  const server = createSocketServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const program = `import { connectEndpoint } from 'corollary/client';
    const endpoint = connectEndpoint('http://127.0.0.1:${server.address().port}', { retries: 0 });
    console.log(await endpoint.ask('ASK {}').catch(({ name }) => name));`;
  expect(await run(process.execPath, ['--input-type=module', '-e', program])).toBe('ConnectionError\n');
});
