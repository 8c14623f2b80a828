import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as bodyText } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { CorollaryError, iriTerm, type Fetcher, type TextQuad } from '#rdf';
import {
  executeQuery,
  executeUpdate,
  parseQuery,
  parseUpdate,
  writeResults,
  type AskResult,
  type Query,
  type ResultFormat,
  type SelectResult,
} from '#sparql';
import { flatten, quadsOf, storeOf } from '../../libs/sparql/src/testing/stores.js';
import { hasSharedData } from '../support/shared-data.js';
import { expectIsomorphic } from './support/isomorphism.js';
import { readManifest, suiteBytes, suiteQuads, type ManifestNode } from './support/manifest.js';
import {
  canonical,
  expectedResults,
  expectSameSolutions,
  readResults,
  type Table,
} from './support/sparql-results.js';

const SUITES = {
  'SPARQL 1.0 syntax': 'sparql10/manifest-syntax.ttl',
  'SPARQL 1.0 evaluation': 'sparql10/manifest-evaluation.ttl',
  'SPARQL 1.1 Query': 'sparql11/manifest-sparql11-query.ttl',
  'SPARQL 1.1 Update': 'sparql11/manifest-sparql11-update.ttl',
  'SPARQL 1.1 result formats': 'sparql11/manifest-sparql11-results.ttl',
  'SPARQL 1.1 Federated Query': 'sparql11/manifest-sparql11-fed.ttl',
};

/** SPARQL leaves the spelling of a computed number open. These tests expect another than ours, so they are compared by datatype and value. */
const COMPARED_BY_VALUE = new Set([
  'add-numbers-cast',
  'subtract-numbers-cast',
  'multiply-numbers-cast',
  'divide-numbers-cast',
  'unplus-2',
  'unminus-2',
  'agg-min-02',
  'agg-avg-distinct',
  'agg-sum-distinct',
  'cast-float',
  'cast-double',
  'cast-decimal',
]);

const textOf = (file: ManifestNode) => suiteBytes(file.value).toString();

async function graphOf(file: string, name: string) {
  return (await suiteQuads(file)).map(([s, p, o, g]): TextQuad => [s, p, o, name || g]);
}

async function datasetOf(node: ManifestNode, prefix: 'qt' | 'ut', query?: Query) {
  const quads: TextQuad[] = [];
  for (const file of node.all(`${prefix}:data`)) quads.push(...(await graphOf(file.value, '')));
  const named = new Map(
    [...(query?.dataset?.defaultGraphs ?? []), ...(query?.dataset?.namedGraphs ?? [])].map((iri) => [
      iri,
      iri,
    ]),
  );
  for (const graph of node.all(`${prefix}:graphData`)) {
    named.set(
      (graph.optional('rdfs:label') ?? graph).value,
      (graph.optional(`${prefix}:graph`) ?? graph).value,
    );
  }
  for (const [name, file] of named) quads.push(...(await graphOf(file, iriTerm(name))));
  return quads;
}

async function written(result: SelectResult | AskResult, format: ResultFormat) {
  let text = '';
  for await (const chunk of writeResults(result, format)) text += chunk;
  return text;
}

/** Serves a test's endpoints on loopback, in JSON and XML by turns. No other URL is ever fetched. */
async function withEndpoints(action: ManifestNode, use: (fetcher: Fetcher) => Promise<void>) {
  const endpoints = action.all('qt:serviceData');
  const server = createServer(async (request, response) => {
    const index = Number(request.url!.slice(1));
    const query = parseQuery(new URLSearchParams(await bodyText(request)).get('query')!);
    const result = executeQuery(query, storeOf(await datasetOf(endpoints[index], 'qt')).current, {
      fetch: fetcher,
    });
    response.end(await written(result as SelectResult, index % 2 === 0 ? 'json' : 'xml'));
  });
  const fetcher: Fetcher = async (url, init) => {
    const index = endpoints.findIndex((endpoint) => endpoint.one('qt:endpoint').value === url);
    if (index < 0) throw new Error('no such endpoint');
    return fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${index}`, init);
  };
  if (endpoints.length > 0) await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await use(fetcher);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

function expectSameTable(actual: Table, expected: Table, test: ManifestNode, isOrdered: boolean) {
  const [found, wanted] = [actual, expected].map(({ solutions }) => {
    if (test.optional('mf:resultCardinality')) {
      return [...new Map(solutions.map((solution) => [[...solution].sort().join(), solution])).values()];
    }
    if (!COMPARED_BY_VALUE.has(test.localName)) return solutions;
    return solutions.map((solution) => new Map([...solution].map(([name, term]) => [name, canonical(term)])));
  });
  expectSameSolutions(found, wanted, isOrdered);
  expect(actual.variables.toSorted()).toEqual(expected.variables.toSorted());
}

/** Labels are free, and so are line ends and the case of an exponent. */
const comparableLines = (text: string) =>
  text
    .replace(/_:\w+/g, '_:b')
    .replace(/(?<=\d)E(?=\d)/g, 'e')
    .trimEnd()
    .split(/\r?\n/);

async function evaluateQuery(test: ManifestNode) {
  const action = test.one('mf:action');
  const file = action.one('qt:query');
  const resultFile = test.one('mf:result');
  const query = parseQuery(textOf(file), { base: file.value });
  const view = storeOf(await datasetOf(action, 'qt', query)).current;
  await withEndpoints(action, async (fetch) => {
    const execute = () => executeQuery(query, view, { fetch }) as SelectResult | AskResult;
    const result = executeQuery(query, view, { fetch });
    if (result.form === 'graph')
      return expectIsomorphic(await flatten(result.quads), await suiteQuads(resultFile.value));
    const extension = resultFile.value.slice(-3);
    if (extension === 'csv' || extension === 'tsv') {
      return expect(comparableLines(await written(result, extension))).toEqual(
        comparableLines(textOf(resultFile)),
      );
    }
    const expected = await expectedResults(resultFile.value);
    for (const format of ['json', 'xml'] as const) {
      const actual = await readResults(await written(execute(), format));
      if (typeof expected === 'boolean') expect(actual).toBe(expected);
      else expectSameTable(actual as Table, expected, test, /ORDER\s+BY[^}]*$/i.test(textOf(file)));
    }
  });
}

async function evaluateUpdate(test: ManifestNode) {
  const action = test.one('mf:action');
  const file = action.one('ut:request');
  const store = storeOf(await datasetOf(action, 'ut'));
  await executeUpdate(parseUpdate(textOf(file), { base: file.value }), store, { blankNodePrefix: 'new' });
  expectIsomorphic(quadsOf(store), await datasetOf(test.one('mf:result'), 'ut'));
}

/** The error's message, if there is one. */
function parseSyntax(file: ManifestNode) {
  try {
    (file.value.endsWith('.ru') ? parseUpdate : parseQuery)(textOf(file), { base: file.value });
  } catch (error) {
    if (!(error instanceof CorollaryError)) throw error;
    expect([error.kind, typeof error.line, typeof error.column]).toEqual(['invalid', 'number', 'number']);
    return error.message;
  }
  return undefined;
}

function runTest(test: ManifestNode) {
  const [type] = test.types;
  if (type.startsWith('Positive')) return expect(parseSyntax(test.one('mf:action'))).toBeUndefined();
  if (type.startsWith('Negative')) return expect(parseSyntax(test.one('mf:action'))).toBeDefined();
  return type === 'UpdateEvaluationTest' ? evaluateUpdate(test) : evaluateQuery(test);
}

describe.runIf(hasSharedData).each(Object.entries(SUITES))('%s', async (_, manifest) => {
  for (const test of hasSharedData ? await readManifest(`sparql/${manifest}`) : []) {
    it(test.localName, () => runTest(test));
  }
});
