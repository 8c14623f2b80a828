// The OpenAPI and AsyncAPI documents against the real routes and subjects, in both directions.
import 'reflect-metadata';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import asyncApiSpecs from '@asyncapi/specs';
import { jetstreamManager } from '@nats-io/jetstream';
import { RequestMethod } from '@nestjs/common';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { call, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { plainClient } from '../support/nats-client.js';
import { projectRoot } from '../support/shared-data.js';
import { waitFor } from '../support/wait.js';

const METHODS = ['get', 'post', 'put', 'patch', 'delete'];
const ROLES = ['none', 'read', 'write', 'admin'];
const as = (role: string) => (role === 'none' ? {} : { authorization: `Bearer ${role}-token` });

const read = (path: string) => readFileSync(join(projectRoot, path), 'utf8');
const [openApi, asyncApi] = ['openapi', 'asyncapi'].map((name) =>
  parse(read(`api/${name}.yaml`), { maxAliasCount: -1 }),
);
const { version } = JSON.parse(read('package.json'));

function resolve(document, node) {
  if (!node?.$ref) return node;
  return resolve(
    document,
    node.$ref
      .split('/')
      .slice(1)
      .reduce((parent, key) => parent[key], document),
  );
}

const ajv = new Ajv2020({ strict: false, validateFormats: false });

/** Also fails for a field that the schema does not name. */
function expectToMatch(document, schema, value, where: string) {
  const validate = ajv.compile({ ...schema, components: document.components });
  expect(validate(value) ? [] : validate.errors, `${where}: ${JSON.stringify(value)}`).toEqual([]);
  const { properties, allOf } = resolve(document, schema);
  if (properties && !allOf)
    expect.soft(Object.keys(properties), where).toEqual(expect.arrayContaining(Object.keys(value)));
}

let mesh;
beforeAll(async () => {
  const tokens = ROLES.slice(1).map((role) => `${role}:${role}-token`);
  mesh = await startMesh({ env: { COROLLARY_TOKENS: tokens.join() } });
});
afterAll(() => mesh?.destroy());

describe('the OpenAPI document', () => {
  const operations = Object.entries(openApi.paths).flatMap(([path, item]) =>
    METHODS.filter((method) => item[method]).map((method) => ({
      ...item[method],
      path,
      method,
      title: `${method.toUpperCase()} ${path}`,
      parameters: [...(item.parameters ?? []), ...(item[method].parameters ?? [])].map((entry) =>
        resolve(openApi, entry),
      ),
      role: (item[method].security ?? openApi.security)[0]?.bearer[0] ?? 'none',
    })),
  );

  it('is served with no token, is valid, and names this server and this version', async () => {
    const { json } = await call(`${mesh.url}/$/openapi.json`);
    expect(await new Validator().validate(json)).toEqual({ valid: true });
    expect(json).toEqual({ ...openApi, servers: [{ url: mesh.url }] });
    expect(json.info.version).toBe(version);
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  });

  it('has every route that a controller of ingest or of the registry declares', async () => {
    const declared = [];
    for (const folder of ['services/ingest', 'services/ontology', 'libs/platform']) {
      const sources = readdirSync(join(projectRoot, folder, 'src'), { recursive: true, encoding: 'utf8' });
      for (const source of sources.filter((name) => name.endsWith('.controller.ts'))) {
        const built = await import(join(projectRoot, folder, 'dist', source.replace(/ts$/, 'js')));
        for (const controller of Object.values(built).filter((value) => value.name?.endsWith('Controller'))) {
          for (const { value: handler } of Object.values(
            Object.getOwnPropertyDescriptors(controller.prototype),
          )) {
            const method = handler && RequestMethod[Reflect.getMetadata('method', handler)]?.toLowerCase();
            for (const tail of method ? [Reflect.getMetadata('path', handler)].flat() : [])
              declared.push({
                method,
                path: join('/', Reflect.getMetadata('path', controller), tail).replace(/(.)\/$/, '$1'),
              });
          }
        }
      }
    }
    const isDocumented = ({ method, path }) => {
      const pattern = path
        .replace(/[$.]/g, '\\$&')
        .replace(/:\w+/g, '\\{\\w+\\}[.\\w]*')
        .replace(/(?<!\])\*/, '.+');
      return operations.some(
        (entry) => new RegExp(`^${pattern}$`).test(entry.path) && [entry.method, 'all'].includes(method),
      );
    };
    expect(declared.length).toBeGreaterThan(60);
    expect(declared.filter((route) => !isDocumented(route))).toEqual([]);
  });

  /** What only a running server can name. */
  const found = {
    context: async () =>
      /(\w+)\.jsonld$/.exec((await asAdmin('/$/context.jsonld')).headers.get('content-location'))[1],
    version: async () =>
      (await asAdmin('/shop/activity-stream/page/1')).json.orderedItems[0].id.split('/').at(-1),
    name: () => waitFor(async () => (await asAdmin('/$/backups-list')).json.backups[0]),
  };
  const asAdmin = (path: string, options = {}) => call(mesh.url + path, { headers: as('admin'), ...options });

  async function urlOf({ path, parameters }) {
    const query = new URLSearchParams();
    for (const { name, in: place, example } of parameters) {
      if (place === 'path') path = path.replace(`{${name}}`, example ?? (await found[name]()));
      else if (example !== undefined) query.set(name, example);
    }
    return `${mesh.url}${path}${query.size > 0 ? `?${query}` : ''}`;
  }

  function bodiesOf({ requestBody }) {
    if (!requestBody) return [{ headers: {} }];
    const examples = Object.entries(resolve(openApi, requestBody).content).filter(
      ([, { example }]) => example,
    );
    expect(examples).not.toEqual([]);
    return examples.map(([type, { example, schema }]) => {
      if (schema) expectToMatch(openApi, schema, example, 'An example');
      const encode = type.endsWith('urlencoded')
        ? (fields) => String(new URLSearchParams(fields))
        : JSON.stringify;
      return {
        headers: { 'content-type': type },
        body: typeof example === 'string' ? example : encode(example),
      };
    });
  }

  async function expectDocumentedAnswer({ title, responses }, response: Response) {
    const type = response.headers.get('content-type')?.split(';')[0];
    const text = type === 'text/event-stream' ? await response.body.cancel() : await response.text();
    const key = response.status >= 400 ? 'default' : response.status in responses ? response.status : '2XX';
    const { content, headers = {} } =
      resolve(openApi, responses[key]) ?? expect.fail(`${title} gave ${response.status}`);
    for (const name of Object.keys(headers).filter((key) => resolve(openApi, headers[key]).required))
      expect(response.headers.has(name), `${title} sends ${name}`).toBe(true);
    if (!content) return expect(text, title).toBe('');
    expect(Object.keys(content), title).toContain(type);
    if (content[type].schema) expectToMatch(openApi, content[type].schema, JSON.parse(text), title);
  }

  async function exercise(operation) {
    const { title, method, role, parameters } = operation;
    const url = await urlOf(operation);
    const accept = { '/{dataset}/dashboard': 'application/json' }[operation.path] ?? '*/*';
    for (const { headers, body } of bodiesOf(operation)) {
      const send = async (sender: string, target = url) => {
        const init = { method: method.toUpperCase(), body, redirect: 'manual' as const };
        const response = await fetch(target, { ...init, headers: { ...headers, ...as(sender), accept } });
        const copy = response.status >= 400 ? await response.clone().text() : '';
        await expectDocumentedAnswer(operation, response);
        return { status: response.status, problem: copy };
      };
      if (role !== 'none')
        expect((await send(ROLES[ROLES.indexOf(role) - 1])).status, title).toBe(role === 'read' ? 401 : 403);
      if (parameters.some(({ name }) => name === 'dryRun'))
        expect(await send(role, `${url}${url.includes('?') ? '&' : '?'}dryRun=true`), title).toEqual({
          status: 200,
          problem: '',
        });
      expect((await send(role)).problem, title).toBe('');
    }
    if (operation.responses[200]?.$ref?.endsWith('/Started'))
      await waitFor(async () => (await asAdmin('/$/tasks')).json.every(({ finished }) => finished));
  }

  it('has only operations that answer their examples as it says, for the role that it names', async () => {
    const [creation, deletion] = ['createDataset', 'deleteDataset'].map((id) =>
      operations.find(({ operationId }) => operationId === id),
    );
    const others = operations.filter((operation) => operation !== creation && operation !== deletion);
    await exercise(creation);
    // What replaces comes before what adds, so that there is something to read, and then to delete.
    const restoreFirst = others.toSorted(
      (left, right) => +right.path.endsWith('/backup') - +left.path.endsWith('/backup'),
    );
    for (const method of ['put', 'patch', 'post', 'get'])
      for (const operation of restoreFirst.filter((entry) => entry.method === method))
        await exercise(operation);

    const unlisted = [];
    for (const [path, item] of Object.entries(openApi.paths)) {
      const sibling = operations.find((entry) => entry.path === path);
      if (sibling.description?.includes('any method')) continue;
      const url = (await urlOf(sibling)).split('?')[0];
      for (const method of METHODS.filter((name) => !item[name])) {
        const { status } = await call(url, {
          method: method.toUpperCase(),
          headers: as('admin'),
          redirect: 'manual',
        });
        if (status < 400) unlisted.push(`${method} ${path}`);
      }
    }
    expect(unlisted).toEqual([]);

    for (const operation of [...others.filter(({ method }) => method === 'delete'), deletion])
      await exercise(operation);
  });

  it('gives the settings that a new dataset has', async () => {
    const dataset = await TestDataset.create(mesh.url, {}, as('admin'));
    const { properties } = openApi.components.schemas.Settings;
    const defaults = Object.entries(properties).map(([name, schema]) => [name, schema.default]);
    expect((await dataset.call('/settings')).json).toEqual({
      ...Object.fromEntries(defaults),
      baseUrl: dataset.url,
    });
  });
});

describe('the AsyncAPI document', () => {
  let nats, dataset;
  beforeAll(async () => {
    nats = await plainClient(mesh.natsUrl);
    dataset = await TestDataset.create(mesh.url, {}, as('admin'));
  });
  afterAll(() => nats?.connection.close());
  const filled = (template: string) => template.replace('{dataset}', dataset.name);

  it('is served with no token, is valid, and names this version', async () => {
    const { json } = await call(`${mesh.url}/$/asyncapi.json`);
    // The schema brings its own copy of the meta-schema.
    const validate = new Ajv({
      strict: false,
      meta: false,
      validateSchema: false,
      validateFormats: false,
    }).compile(asyncApiSpecs.schemas[json.asyncapi]);
    expect(validate(json) ? [] : validate.errors).toEqual([]);
    expect(validate({ ...json, operations: { wrong: { action: 'publish' } } })).toBe(false);
    expect(json).toEqual(asyncApi);
    expect(json.info.version).toBe(version);
  });

  it("has exactly the subjects of a dataset's streams", async () => {
    const real = [];
    for await (const { config } of (await jetstreamManager(nats.connection)).streams.list()) {
      const subjects = config.subjects.filter(
        (subject) => /^corollary\./.test(subject) && subject.endsWith(dataset.name),
      );
      real.push(...subjects.map((subject) => `${subject} in ${config.name}`));
    }
    const documented = Object.values(asyncApi.channels).map(
      (channel) => `${filled(channel.address)} in ${filled(channel['x-stream'])}`,
    );
    expect(documented.sort()).toEqual(real.sort());
  });

  it('has examples that commit, and describes each outcome with all of its headers', async () => {
    const next = await nats.outcomes(dataset.name);
    const expectOutcome = async (channel) => {
      const { subject, headers, text } = await next();
      expect(subject, text).toBe(filled(channel.address));
      const message = resolve(asyncApi, Object.values(channel.messages)[0]);
      const names = headers.keys().filter((name) => !name.startsWith('Nats-'));
      expectToMatch(
        asyncApi,
        message.headers,
        Object.fromEntries(names.map((name) => [name, headers.get(name)])),
        subject,
      );
      expect(headers.get('Content-Type')).toBe(message.contentType);
      expectToMatch(
        asyncApi,
        message.payload,
        /json/.test(message.contentType) ? JSON.parse(text) : text,
        subject,
      );
    };
    const received = Object.values(asyncApi.operations).filter(({ action }) => action === 'receive');
    expect(received).toHaveLength(2);
    for (const { address, messages } of received.map(({ channel }) => resolve(asyncApi, channel))) {
      for (const message of Object.values(messages).map((entry) => resolve(asyncApi, entry))) {
        const [{ headers = {}, payload }] = message.examples;
        expectToMatch(asyncApi, message.headers, headers, address);
        expectToMatch(asyncApi, message.payload, payload, address);
        const body = typeof payload === 'string' ? payload : JSON.stringify(payload);
        await nats.publish(filled(address), body, { ...headers, 'Content-Type': message.contentType });
        await expectOutcome(asyncApi.channels.commit);
      }
    }
    await nats.publish(filled(asyncApi.channels.write.address), 'not a patch');
    await expectOutcome(asyncApi.channels.reject);
  });
});
