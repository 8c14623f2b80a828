import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ANCESTOR_RULES, call, expand, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { plainClient } from '../support/nats-client.js';
import { waitFor } from '../support/wait.js';

const TOKEN = 'very-secret-token';
const PUBLISHER_SPAN = 'b7ad6b7169203331';
const KINDS = [undefined, 'internal', 'server', 'client', 'producer', 'consumer'];
const authorization = `Bearer ${TOKEN}`;

const spans = [];
const metricNames = new Set();
/** By service: the gauges in its last export that are of a dataset. */
const lastGauges = {};
let receiver, mesh, dataset, nats;

const plain = (attributes) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

beforeAll(async () => {
  receiver = createServer(async (request, response) => {
    const { resourceSpans = [], resourceMetrics = [] } = await json(request);
    for (const { resource, scopeSpans } of resourceSpans) {
      const service = plain(resource.attributes)['service.name'].replace('corollary-', '');
      spans.push(
        ...scopeSpans.flatMap((scope) =>
          scope.spans.map((span) => ({ ...span, service, attributes: plain(span.attributes) })),
        ),
      );
    }
    for (const { metrics } of resourceMetrics.flatMap(({ scopeMetrics }) => scopeMetrics))
      metrics.forEach(({ name }) => metricNames.add(name));
    for (const { resource, scopeMetrics } of resourceMetrics) {
      lastGauges[plain(resource.attributes)['service.name']] = scopeMetrics
        .flatMap(({ metrics }) => metrics)
        .filter(({ gauge }) => gauge?.dataPoints.some(({ attributes }) => 'dataset' in plain(attributes)))
        .map(({ name }) => name);
    }
    response.end('{}');
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  mesh = await startMesh({
    env: {
      COROLLARY_TOKENS: `admin:${TOKEN}`,
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${receiver.address().port}`,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_BSP_SCHEDULE_DELAY: '100',
      OTEL_METRIC_EXPORT_INTERVAL: '1000',
    },
  });
  dataset = await TestDataset.create(mesh.url, { name: 'shop' }, { authorization });
  await dataset.send('PUT', '/rules/main?colour=red', ANCESTOR_RULES);
  nats = await plainClient(mesh.natsUrl);
});

afterAll(async () => {
  await nats.connection.close();
  await mesh.destroy();
  receiver.close();
});

function newTrace() {
  const id = crypto.randomUUID().replaceAll('-', '');
  const own = () => spans.filter(({ traceId }) => traceId === id);
  /** The spans that are connected to the publisher's, indented under their parents. */
  const tree = (parent = PUBLISHER_SPAN, indent = '') =>
    own()
      .filter(({ parentSpanId }) => parentSpanId === parent)
      .sort((left, right) => Number(BigInt(left.endTimeUnixNano) - BigInt(right.endTimeUnixNano)))
      .flatMap(({ service, kind, name, spanId }) => [
        `${indent}${service} ${KINDS[kind]} ${name}`,
        ...tree(spanId, `${indent}  `),
      ]);
  return {
    id,
    headers: { traceparent: `00-${id}-${PUBLISHER_SPAN}-01` },
    expectTree: (lines) => expect.poll(() => tree(), { timeout: 30_000 }).toEqual(lines),
    span: (name) => waitFor(() => own().find((span) => span.name === name)),
  };
}

const throughTheLog = (outcome) => [
  'reasoner consumer process corollary.write.shop',
  `  reasoner producer send corollary.${outcome}.shop`,
  `    query consumer process corollary.${outcome}.shop`,
];

describe('one trace', () => {
  it('follows an HTTP write through ingest, the reasoner and the replica, and on to consumers', async () => {
    const trace = newTrace();
    const { revision } = await dataset.send('POST', '/patch', expand('A :private :parent "confidential" .'), {
      headers: trace.headers,
    });
    await trace.expectTree([
      'ingest server POST /:dataset/patch',
      '  ingest producer send corollary.write.shop',
      ...throughTheLog('commit').map((line) => `    ${line}`),
    ]);

    const sent = await trace.span('send corollary.commit.shop');
    const commit = await (await nats.js.streams.get('COROLLARY_LOG_shop')).getMessage({ seq: revision });
    expect(commit.header.get('traceparent')).toBe(`00-${trace.id}-${sent.spanId}-01`);
    expect(sent.attributes).toMatchObject({
      'messaging.system': 'nats',
      'messaging.operation.type': 'send',
      'messaging.destination.name': 'corollary.commit.shop',
    });
    expect((await trace.span('POST /:dataset/patch')).attributes).toMatchObject({
      'http.request.method': 'POST',
      'http.response.status_code': 200,
      'url.path': '/shop/patch',
    });
  });

  it('follows a NATS write', async () => {
    const trace = newTrace();
    await nats.publish('corollary.write.shop', expand('A :a :parent :b .'), trace.headers);
    await trace.expectTree(throughTheLog('commit'));
  });

  it("has a rejected write's error, and the log names it", async () => {
    const trace = newTrace();
    await nats.publish('corollary.write.shop', 'A "confidential"', trace.headers);
    await trace.expectTree(throughTheLog('reject'));
    const { status, attributes } = await trace.span('process corollary.write.shop');
    expect(status).toEqual({ code: 2, message: attributes['error.type'] });
    const entry = mesh
      .log()
      .split('\n')
      .find((line) => line.includes(trace.id));
    expect(JSON.parse(entry)).toMatchObject({
      service: 'reasoner',
      trace_id: trace.id,
      message: expect.stringContaining(attributes['error.type']),
    });
  });

  it("has a query's wait, plan and execution", async () => {
    const trace = newTrace();
    await dataset.send(
      'GET',
      `/sparql?query=${encodeURIComponent('ASK { ?s ?p "confidential" }')}`,
      undefined,
      { headers: trace.headers },
    );
    const inQuery = ['wait', 'plan', 'execute'].map((name) => `      query internal ${name}`);
    await trace.expectTree([
      'ingest server GET /:dataset/sparql',
      '  ingest client GET',
      '    query server GET /:dataset/sparql',
      ...inQuery,
    ]);
  });

  it("has Prisma's calls", async () => {
    const trace = newTrace();
    await call(`${mesh.url}/$/ontologies`, { headers: { authorization, ...trace.headers } });
    expect(await trace.span('prisma:client:db_query')).toMatchObject({
      service: 'ontology',
      attributes: { 'db.system.name': expect.stringContaining('postgres') },
    });
  });

  it('holds no value of a triple, and no token', () => {
    expect(spans.length).toBeGreaterThan(20);
    expect(JSON.stringify(spans)).not.toMatch(new RegExp(`confidential|private|${TOKEN}`));
  });
});

describe('metrics', () => {
  const scrape = async () => {
    const urls = [...mesh.log().matchAll(/The \w+ service listens at ([^\s"]+)/g)].map(([, url]) => url);
    return (await Promise.all(urls.map((url) => call(`${url}/$/metrics`, { headers: { authorization } }))))
      .map(({ text }) => text)
      .join('');
  };

  it('are served for Prometheus by each service, with all that the alerts and the manual name', async () => {
    const text = await scrape();
    const lines = text.split('\n');
    expect(lines).toEqual(
      expect.arrayContaining([
        'corollary_facts{dataset="shop"} 2',
        'corollary_deductions{dataset="shop"} 2',
        'corollary_backlog{dataset="shop"} 0',
        'corollary_replica_lag{dataset="shop"} 0',
        'corollary_leader{dataset="shop"} 1',
        'corollary_warnings_total{dataset="shop",code="unknown-option"} 1',
        'corollary_rule_firings{dataset="shop",file="main",rule="parent"} 2',
        'corollary_write_duration_count{dataset="shop",outcome="commit"} 3',
        'corollary_query_duration_count{dataset="shop",outcome="answered"} 1',
        expect.stringMatching(/^corollary_rejections_total\{dataset="shop",code="[\w-]+"\} 1$/),
      ]),
    );
    expect(lines.filter((line) => line.startsWith('process_memory_usage'))).toHaveLength(4);
    const sources = ['deploy/k8s/components/monitoring/alerts.yaml', 'docs/operations.md'].map((path) =>
      readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8'),
    );
    for (const [name] of sources.join().matchAll(/\bcorollary_[a-z_]+/g)) expect(text).toContain(`\n${name}`);
  });

  it('go out over OTLP too', async () => {
    await waitFor(() =>
      ['corollary.write.duration', 'corollary.backlog', 'corollary.facts'].every((name) =>
        metricNames.has(name),
      ),
    );
  });

  it('have no gauge of a dataset that is offline or gone, over OTLP or in the first scrape after', async () => {
    const gaugeCount = () => Object.values(lastGauges).flat().length;
    const setState = (state) =>
      call(`${mesh.url}/$/datasets/shop?state=${state}`, { method: 'POST', headers: { authorization } });
    for (const leave of [() => setState('offline'), () => dataset.destroy()]) {
      await setState('active');
      await expect.poll(gaugeCount, { timeout: 30_000 }).toBe(8);
      await leave();
      await expect.poll(gaugeCount, { timeout: 30_000 }).toBe(0);
      expect(await scrape()).not.toMatch(
        /^corollary_(leader|rule|backlog|replica|facts|deductions|store)\w*\{/m,
      );
    }
  });
});
