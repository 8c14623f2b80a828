// The W3C tests that speak HTTP, sent to a running mesh.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { formatOfMediaType, iriTerm, isIri, RDF } from '#rdf';
import { readQuads } from '../../libs/rdf/src/formats/testing/documents.js';
import { TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { rawRequest } from '../support/raw-request.js';
import { hasSharedData } from '../support/shared-data.js';
import { expectIsomorphic } from './support/isomorphism.js';
import { readManifest, suiteBytes, type ManifestNode } from './support/manifest.js';
import { readResults } from './support/sparql-results.js';

const POST_ADDS =
  'It needs a POST to the store to make a graph, which is optional. As in Fuseki, that adds to the dataset.';
const NO_FULL_STOP = 'Its Turtle lacks the final full stop.';

const SKIPPED: Record<string, string> = {
  post_get_new_graph: POST_ADDS,
  post__create__new_graph: POST_ADDS,
  get_of_post__create__new_graph: POST_ADDS,
  get_of_post__after_noop: POST_ADDS,
  put__default_graph: 'It expects 201, but the default graph always exists. Its successor accepts 200.',
  get_of_put__default_graph: 'It reads what put__default_graph wrote.',
  delete__existing_graph: 'No test makes the graph that it deletes.',
  post__existing_graph: NO_FULL_STOP,
  get_of_post__existing_graph: 'It expects a name that put__graph_already_in_store has replaced.',
  post__multipart_formdata: NO_FULL_STOP,
  get_of_post__multipart_formdata: 'It reads what post__multipart_formdata wrote.',
};

const STATUSES = { OK: '200', Created: '201', NoContent: '204', NotFound: '404' };
const SD = 'http://www.w3.org/ns/sparql-service-description#';

async function suite(folder: string) {
  const all = hasSharedData ? await readManifest(`sparql/sparql11/${folder}/manifest.ttl`) : [];
  const run = all.filter((test) => !(test.localName in SKIPPED));
  return { cases: run.map((test) => [test.localName, test] as const), counts: [all.length, run.length] };
}

const [protocol, graphStore, formerGraphStore, description] = await Promise.all(
  ['protocol', 'graph-store-protocol', 'http-rdf-update', 'service-description'].map(suite),
);

function quadsOf(text: string, mediaType: string) {
  const format = formatOfMediaType(mediaType);
  expect(format, `${mediaType} is an RDF format`).toBeDefined();
  return readQuads(text, format);
}

const headersOf = (message: ManifestNode) =>
  Object.fromEntries(
    message
      .list('ht:headers')
      .map((header) => [header.one('ht:fieldName').value.toLowerCase(), header.one('ht:fieldValue').value]),
  );

function bodyOf(request: ManifestNode) {
  const body = request.optional('ht:body');
  if (!body) return undefined;
  const text = body.one('cnt:chars').value;
  const isUtf16 = body.optional('cnt:characterEncoding')?.value === 'UTF-16';
  return isUtf16 ? Buffer.from(`\uFEFF${text}`, 'utf16le') : Buffer.from(text);
}

async function expectResponse(response, expected: ManifestNode) {
  const statuses = expected
    .all('mf:expectedStatus')
    .map(({ localName }) => STATUSES[localName] ?? localName.replace(/^StatusCode(\d)xx$/, '$1..'));
  expect(String(response.status), response.text).toMatch(new RegExp(`^(${statuses.join('|')})$`));
  expect(response.headers).toMatchObject(headersOf(expected));

  const format = expected.optional('mf:expectedFormat')?.value;
  if (format === 'RDF') await quadsOf(response.text, response.type);
  else if (format) {
    expect(response.type).toMatch(/^application\/sparql-results\+/);
    expect(typeof (await readResults(response.text))).toBe(format === 'boolean' ? 'boolean' : 'object');
  }
  const answer = expected.optional('mf:expectedBoolean')?.value;
  if (answer) expect(String(await readResults(response.text))).toBe(answer);
  const graph = bodyOf(expected)?.toString();
  if (graph) await expectGraph(response, graph);
}

async function expectGraph(response, turtle: string) {
  expectIsomorphic(await quadsOf(response.text, response.type), await quadsOf(turtle, 'text/turtle'));
}

/** A request or a response as the former suite prints it: a first line, headers, and perhaps a body. */
function printedMessage(text: string) {
  const [head, ...body] = text.trim().split(/\n\s*\n/);
  const [firstLine, ...lines] = head.split('\n').map((line) => line.trim());
  const headers = Object.fromEntries(
    lines.map((line) => line.split(': ')).map(([name, value]) => [name.toLowerCase(), value]),
  );
  return { words: firstLine.split(' '), headers, body: body.join('\n') || undefined };
}

describe.runIf(hasSharedData)('over HTTP', () => {
  let deployment, server, dataset;
  beforeAll(async () => {
    deployment = await deploy();
    server = (await deployment.startServices()).ingest.url;
    dataset = await TestDataset.create(server, { unionDefaultGraph: false });
  });
  afterAll(() => deployment?.destroy());

  /** @param endpointOf Gives what follows the dataset's URL, for a request's text. */
  async function converse(test: ManifestNode, endpointOf: (request: string) => string) {
    await dataset.update('DROP ALL');
    for (const data of test.all('ut:graphData')) {
      const path = `/data?${new URLSearchParams({ graph: data.one('rdfs:label').value })}`;
      await dataset.send('PUT', path, suiteBytes(data.one('ut:graph').value), { type: 'text/turtle' });
    }
    const requests = test.one('mf:action').list('ht:requests');
    expect(requests).not.toHaveLength(0);
    for (const request of requests) {
      const [path, headers] = [request.one('ht:absolutePath').value, headersOf(request)];
      const body = bodyOf(request);
      const endpoint = endpointOf(`${path} ${headers['content-type']} ${body}`);
      const response = await rawRequest(dataset.url + path.replace(/^\/(sparql\/|gsp)/, endpoint), {
        method: request.one('ht:methodName').value,
        headers,
        body,
      });
      await expectResponse(response, request.one('ht:resp'));
    }
  }

  it('runs as many tests as docs/conformance.md says', () => {
    expect([protocol, graphStore, formerGraphStore, description].map(({ counts }) => counts)).toEqual([
      [34, 34],
      [13, 12],
      [18, 8],
      [3, 3],
    ]);
  });

  describe('SPARQL Protocol', () => {
    it.each(protocol.cases)('%s, on the named endpoints', (_, test) =>
      converse(test, (request) => (/sparql-update|update=|CLEAR/.test(request) ? '/update' : '/sparql')),
    );
    it.each(protocol.cases)("%s, on the dataset's URL", (_, test) => converse(test, () => ''));
  });

  describe('Graph Store Protocol', () => {
    it.each(graphStore.cases)('%s', (_, test) => converse(test, () => '/data'));
  });

  // These are deprecated, and written as prose. Each goes on from the state that those before it left.
  describe('Graph Store Protocol, the former suite', () => {
    beforeAll(async () => void (await dataset.update('DROP ALL')));

    it.each(formerGraphStore.cases)('%s', async (_, test) => {
      const [, request, expected] = test
        .all('rdfs:comment')
        .find(({ value }) => value.includes('#### Request'))
        .value.replaceAll('$HOST$', new URL(server).host)
        .replace(/\/?\$GRAPHSTORE\$/g, `/${dataset.name}/data`)
        .split(/#### \w+/)
        .map(printedMessage);
      const [method, path] = request.words;
      const response = await rawRequest(server + path, {
        method,
        headers: { accept: 'text/turtle', ...request.headers },
        body: request.body,
      });
      // The protocol allows either for a graph that is replaced.
      expect(expected.words[0] === '204' ? [200, 204] : [Number(expected.words[0])]).toContain(
        response.status,
      );
      if (expected.headers['content-type'])
        expect(response.headers['content-type']).toBe(expected.headers['content-type']);
      if (expected.body) await expectGraph(response, expected.body);
    });
  });

  // The manifest gives only these tests' names.
  describe('Service Description', () => {
    const PROPERTIES =
      'endpoint feature defaultEntailmentRegime defaultSupportedEntailmentProfile supportedLanguage resultFormat';
    const checks = {
      'returns-rdf': (quads) => expect(quads).not.toHaveLength(0),
      'has-endpoint-triple': (quads, endpoint) =>
        expect(quads).toContainEqual([expect.anything(), `<${SD}endpoint>`, iriTerm(endpoint), '']),
      'conforms-to-schema'(quads) {
        const known = [`<${RDF}type>`, ...PROPERTIES.split(' ').map((name) => `<${SD}${name}>`)];
        for (const [subject, predicate, object] of quads) {
          expect(known).toContain(predicate);
          expect(isIri(object)).toBe(true);
          expect(quads).toContainEqual([subject, `<${RDF}type>`, `<${SD}Service>`, '']);
          expect(quads).toContainEqual([subject, `<${SD}endpoint>`, expect.anything(), '']);
        }
      },
    };

    it.each(description.cases)('%s', async (name) => {
      const { url } = await TestDataset.create(server, { regime: 'owl-rl' });
      for (const endpoint of [`${url}/sparql`, `${url}/query`]) {
        const response = await rawRequest(endpoint);
        expect(response.status).toBe(200);
        checks[name](await quadsOf(response.text, response.type), endpoint);
      }
    });
  });
});
