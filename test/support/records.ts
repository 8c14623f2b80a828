import { randomUUID } from 'node:crypto';
import { call, EX, type TestDataset } from './dataset.js';

export const CONTEXT = { '@vocab': EX, id: '@id', type: '@type', knows: { '@type': '@id' } };

export const record = (id: string, fields = {}) => ({ '@context': CONTEXT, id, ...fields });

/** Takes objects, or lines as they are. */
export const ingest = (dataset: TestDataset, lines: unknown[], { path = '/ingest', headers = {} } = {}) =>
  dataset.call(path, {
    method: 'POST',
    body: lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n'),
    headers,
  });

/** Every activity of a stream, by its links. */
export async function activities(dataset: TestDataset, path = '/activity-stream') {
  const items = [];
  for (let link = (await dataset.send('GET', path)).json.first; link;) {
    const { json } = await call(link.id);
    items.push(...json.orderedItems);
    link = json.next;
  }
  return items;
}

export const register = (server: string, body: object) =>
  call(`${server}/$/ontologies`, { method: 'POST', body });

export const putDocument = (server: string, url: string, body: unknown) =>
  call(`${server}/$/documents?url=${encodeURIComponent(url)}`, { method: 'PUT', body });

/** A prefix and a namespace that no other test has. */
export function vocabulary() {
  const prefix = `v${randomUUID().slice(0, 8)}`;
  return { prefix, namespace: `http://${prefix}.test/` };
}
