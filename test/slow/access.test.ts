import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { plainClient } from '../support/nats-client.js';
import { rawRequest } from '../support/raw-request.js';

const TOKENS = { read: 'reader-token-1', write: 'writer:token-2', admin: 'admin-token-3' };
const bearer = (role) => (role ? { authorization: `Bearer ${TOKENS[role] ?? role}` } : {});

/** The entry that docs/security.md gives. */
const PUBLISHER = readFileSync(new URL('../../docs/security.md', import.meta.url), 'utf8').match(
  /```text\n(\{\s+user: shop-publisher.*?)```/s,
)[1];

let deployment, services, dataset, site, siteUrl;

beforeAll(async () => {
  site = createServer((request, response) => {
    const target = { '/open/inside': '/open/data.ttl', '/open/outside': '/private/data.ttl' }[request.url];
    if (target) response.writeHead(302, { location: target }).end();
    else
      response
        .writeHead(200, { 'content-type': 'text/turtle' })
        .end(`${PREFIXES} :fetched :from "${request.url}" .`);
  }).listen(0, '127.0.0.1');
  await once(site, 'listening');
  siteUrl = `http://127.0.0.1:${site.address().port}`;

  deployment = await deploy({ secure: true, users: PUBLISHER });
  services = await deployment.startServices({
    COROLLARY_TOKENS: Object.entries(TOKENS)
      .map((entry) => entry.join(':'))
      .join(', '),
    COROLLARY_CORS_ORIGINS: 'https://app.example',
    COROLLARY_ALLOWED_HOSTS: 'data.example',
    COROLLARY_FETCH_ALLOW: `${siteUrl}/open/`,
    COROLLARY_LOG_LEVEL: 'debug',
  });
  dataset = await TestDataset.create(services.ingest.url, { name: 'shop' }, bearer('admin'));
  await TestDataset.create(services.ingest.url, { name: 'other' }, bearer('admin'));
});

afterAll(async () => {
  site.close();
  await deployment.destroy();
});

describe('tokens', () => {
  const ROUTES = [
    ['read', 'GET', '/shop/sparql?query=ASK{}'],
    ['read', 'POST', '/shop', new URLSearchParams({ query: 'ASK {}' })],
    ['read', 'GET', '/shop/data'],
    ['read', 'GET', '/shop/changes'],
    ['read', 'GET', '/shop/settings'],
    ['read', 'GET', '/shop/rules'],
    ['read', 'GET', '/$/datasets'],
    ['write', 'POST', '/shop/patch', ''],
    ['write', 'POST', '/shop/patch?dryRun=true', ''],
    ['write', 'POST', '/shop', new URLSearchParams({ update: 'CLEAR ALL' })],
    ['write', 'POST', '/shop/update', new URLSearchParams({ update: 'CLEAR ALL' })],
    ['write', 'PUT', '/shop/data?default', ''],
    ['write', 'DELETE', '/shop?default'],
    ['admin', 'PUT', '/shop/rules/main', ''],
    ['admin', 'PATCH', '/shop/settings', {}],
    ['admin', 'PUT', '/shop/functions?iri=urn:f', { parameters: [], expression: '1' }],
    ['admin', 'PUT', '/shop/backup', ''],
    ['admin', 'POST', '/$/datasets/shop?state=active'],
    ['admin', 'POST', '/$/backup/shop'],
    ['admin', 'GET', '/$/backups-list'],
  ];

  it.for(ROUTES)('of the role %s are needed for %s %s', async ([needed, method, path, body]) => {
    const roles = [undefined, 'unknown', 'read', 'write', 'admin'];
    const statuses = [];
    for (const role of roles)
      statuses.push((await call(services.ingest.url + path, { method, body, headers: bearer(role) })).status);
    const expected = roles.map((_, index) =>
      index < 2 ? 401 : index < roles.indexOf(needed) ? 403 : 'allowed',
    );
    expect(statuses.map((status) => (status < 300 ? 'allowed' : status))).toEqual(expected);
  });

  it('work as the Basic password, which a 401 asks for', async () => {
    const url = `${dataset.url}/patch`;
    expect((await call(url, { method: 'POST' })).headers.get('www-authenticate')).toMatch(/^Basic realm/);
    expect(
      (
        await call(url, {
          method: 'POST',
          headers: { authorization: `Basic ${btoa(`anyone:${TOKENS.write}`)}` },
        })
      ).status,
    ).toBe(200);
  });

  it("are checked on a service's own port too, apart from its probes", async () => {
    const query = `${services.query.url}/shop/sparql?query=ASK{}`;
    expect([(await call(query)).status, (await call(query, { headers: bearer('read') })).status]).toEqual([
      401, 200,
    ]);
    for (const { url } of Object.values(services))
      expect((await call(`${url}/$/health/live`)).status).toBe(200);
  });

  it('are not needed for reads under COROLLARY_PUBLIC_READ', async () => {
    const tokens = `admin:${TOKENS.admin}`;
    const { url } = await deployment.start('ingest', {
      COROLLARY_TOKENS: tokens,
      COROLLARY_PUBLIC_READ: 'true',
    });
    expect((await call(`${url}/shop/rules`)).status).toBe(200);
    expect((await call(`${url}/shop/patch`, { method: 'POST' })).status).toBe(401);
    expect((await rawRequest(`${url}/shop/rules`, { headers: { host: 'rebound.example' } })).status).toBe(
      403,
    );
  });

  it('are never logged', () => {
    const logs = deployment.members.map(({ log }) => log).join();
    expect(logs).toContain('Leading shop');
    for (const secret of [...Object.values(TOKENS), 's3cret']) expect(logs).not.toContain(secret);
  });
});

describe('a browser', () => {
  const from = (origin, method = 'POST', more = {}) =>
    rawRequest(`${dataset.url}/patch`, { method, headers: { ...bearer('write'), origin, ...more } });

  it('may call from a listed origin only', async () => {
    const preflight = await from('https://app.example', 'OPTIONS', {
      'access-control-request-method': 'POST',
      authorization: '',
    });
    expect(preflight).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': 'https://app.example' },
    });
    expect((await from('https://app.example')).headers['access-control-expose-headers']).toContain(
      'Corollary-Revision',
    );
    expect((await from('https://other.example', 'OPTIONS')).headers).not.toHaveProperty(
      'access-control-allow-origin',
    );
  });

  it('may not post from another site', async () => {
    for (const origin of ['https://other.example', 'null'])
      expect((await from(origin)).text).toContain('cross-site-request');
    expect((await from('https://other.example', 'POST', { 'sec-fetch-site': 'cross-site' })).status).toBe(
      403,
    );
    expect((await from(services.ingest.url)).status).toBe(200);
  });

  it('must use a known host name', async () => {
    const as = (host) =>
      rawRequest(`${dataset.url}/sparql?query=ASK{}`, { headers: { ...bearer('read'), host } });
    expect([(await as('DATA.example:8080')).status, (await as('rebound.example')).status]).toEqual([
      200, 403,
    ]);
  });
});

describe('the server fetches', () => {
  it('what is on the allow-list, through redirects that stay on it', async () => {
    await dataset.update(`LOAD <${siteUrl}/open/inside>`);
    expect(await dataset.rows('SELECT ?path { :fetched :from ?path }')).toEqual(['/open/data.ttl']);
  });

  it.for(['/private/data.ttl', '/open/outside', '/open/../private/data.ttl', '/open/..%2Fprivate/data.ttl'])(
    'nothing from %s',
    async (path) => {
      await expect(dataset.update(`LOAD <${siteUrl}${path}>`)).rejects.toThrow(/fetch-not-allowed/);
    },
  );

  it('no file of its own, and no context or include that is not allowed', async () => {
    await expect(dataset.update(`LOAD <${import.meta.url}>`)).rejects.toThrow(/fetch-not-allowed/);
    await expect(
      dataset.send('POST', '/patch', { add: { '@context': `${siteUrl}/private/context` } }),
    ).rejects.toThrow(/^403/);
    await expect(dataset.putRules(`@include <${siteUrl}/private/more.rules>.`)).rejects.toThrow(/^403/);
  });
});

describe('a publisher with the documented NATS permissions', () => {
  let nats;
  beforeAll(async () => {
    const login = { user: 'shop-publisher', pass: 'choose-a-password', inboxPrefix: '_INBOX_shop' };
    nats = await plainClient(deployment.natsServers, { ...deployment.natsOptions, ...login });
  });
  afterAll(() => nats.connection.close());

  it('writes, also through the upload bucket', async () => {
    await nats.publish('corollary.write.shop', expand('A :small :sent true .'));
    await (
      await nats.objects.open('COROLLARY_UPLOADS_shop')
    ).putBlob({ name: 'one' }, Buffer.from(expand('A :large :sent true .')));
    await nats.publish('corollary.write.shop', '', { 'Corollary-Body': 'COROLLARY_UPLOADS_shop/one' });
    await dataset.add('');
    expect(await dataset.rows('SELECT ?s { ?s :sent true }')).toEqual([':large', ':small']);
  });

  it.for([
    'corollary.admin.shop',
    'corollary.commit.shop',
    'corollary.ask.shop',
    'corollary.write.other',
    '$O.COROLLARY_OBJECTS_shop.C.x',
    '$JS.API.STREAM.MSG.GET.COROLLARY_LOG_shop',
    '$JS.API.STREAM.PURGE.COROLLARY_WRITES_shop',
  ])('can not publish to %s', async (subject) => {
    await expect(nats.connection.request(subject, '{}')).rejects.toThrow(/Permissions Violation/);
  });
});
