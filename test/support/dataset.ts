import { randomUUID } from 'node:crypto';

export const EX = 'http://example.org/';
export const PREFIXES = `PREFIX : <${EX}> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> `;

export const ANCESTOR_RULES = `@prefix : <${EX}> .
[parent: (?a :parent ?b) -> (?a :ancestor ?b)]
[ancestor: (?a :ancestor ?b) (?b :ancestor ?c) -> (?a :ancestor ?c)]`;

/** Writes `:name` out in full, so that a test can give N-Triples and patches in short. */
export const expand = (text: string) => text.replace(/(?<=^|\s):(\w+)/g, `<${EX}$1>`);

/** Sends a request and reads all of the answer. An object as `body` goes as JSON. */
export async function call(
  url: string,
  { method = 'GET', type = undefined, body = undefined, headers = {}, ...init } = {},
) {
  const isJson = body?.constructor === Object;
  const contentType = type ?? (isJson ? 'application/json' : undefined);
  const response = await fetch(url, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { ...(contentType && { 'content-type': contentType }), ...headers },
    duplex: 'half',
    ...init,
  });
  const text = await response.text();
  const answerType = response.headers.get('content-type') ?? '';
  return {
    status: response.status,
    headers: response.headers,
    type: answerType.split(';')[0],
    revision: Number(response.headers.get('corollary-revision') ?? NaN),
    text,
    json: /json/.test(answerType) && text ? JSON.parse(text) : undefined,
  };
}

function succeeded(response) {
  if (response.status >= 300) throw new Error(`${response.status}: ${response.text}`);
  return response;
}

/** A dataset of a running mesh. Methods other than `call` throw unless the request succeeds. */
export class TestDataset {
  constructor(
    public server: string,
    readonly name: string,
    readonly headers = {},
  ) {}

  static async create(
    server: string,
    { name = `test-${randomUUID().slice(0, 8)}`, ...settings } = {},
    headers = {},
  ) {
    succeeded(await call(`${server}/$/datasets`, { method: 'POST', body: { name, ...settings }, headers }));
    return new TestDataset(server, name, headers);
  }

  get url() {
    return `${this.server}/${this.name}`;
  }

  call(path: string, options = {}) {
    return call(this.url + path, { ...options, headers: { ...this.headers, ...options.headers } });
  }

  async send(method: string, path: string, body = undefined, options = {}) {
    return succeeded(await this.call(path, { method, body, ...options }));
  }

  /** These take Turtle that uses `PREFIXES`, and resolve with the receipt. */
  async add(turtle: string) {
    return (await this.send('POST', '/patch', { add: PREFIXES + turtle })).json;
  }

  async delete(turtle: string) {
    return (await this.send('POST', '/patch', { delete: PREFIXES + turtle })).json;
  }

  async putRules(text: string, name = 'main') {
    return (await this.send('PUT', `/rules/${name}`, text)).json;
  }

  update(text: string, path = '/update') {
    return this.send('POST', path, PREFIXES + text, { type: 'application/sparql-update' });
  }

  async query(text: string, parameters = {}) {
    return (
      await this.send('POST', '/sparql', new URLSearchParams({ query: PREFIXES + text, ...parameters }))
    ).json;
  }

  async ask(pattern: string, parameters = {}) {
    return (await this.query(`ASK { ${pattern} }`, parameters)).boolean;
  }

  /** Each row as its values with spaces between, and `:name` for the example's IRIs; sorted. */
  async rows(text: string, parameters = {}) {
    const { head, results } = await this.query(text, parameters);
    return results.bindings
      .map((row) => head.vars.map((name) => row[name]?.value.replace(EX, ':') ?? '').join(' '))
      .sort();
  }

  async count(pattern = '?s ?p ?o', parameters = {}) {
    return Number(await this.rows(`SELECT (COUNT(*) AS ?count) { ${pattern} }`, parameters));
  }

  /** Every quad, deductions included, as sorted N-Quads lines. */
  async dump() {
    const { text } = await this.send('GET', '/data?infer=true', undefined, {
      headers: { accept: 'application/n-quads' },
    });
    return text.split('\n').filter(Boolean).sort();
  }

  async destroy() {
    succeeded(
      await call(`${this.server}/$/datasets/${this.name}`, { method: 'DELETE', headers: this.headers }),
    );
  }
}

/** For `test.extend`: a fresh dataset for each test that asks for one. */
export const datasetFixture = (server: () => string) => ({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  dataset: async ({}, use) => {
    const dataset = await TestDataset.create(server());
    await use(dataset);
    await dataset.destroy();
  },
});

/** The events of a server-sent stream. */
export async function* serverSentEvents(response: Response) {
  let pending = '';
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const blocks = (pending + text).split('\n\n');
    pending = blocks.pop();
    for (const block of blocks) {
      const fields = Object.fromEntries(block.split('\n').map((line) => line.split(/: (.*)/s, 2)));
      if (fields.data) yield { event: fields.event, id: Number(fields.id), data: JSON.parse(fields.data) };
    }
  }
}
