import type { Settings } from '#client';
import type { Prefixes } from '#rdf/portable';
import { getJson, server, writing, type Problem } from './connection.js';

export interface DatasetEntry {
  readonly name: string;
  readonly id: string;
  readonly isOnline: boolean;
}

export interface Ontology {
  readonly prefix: string;
  readonly namespace: string;
  readonly triples: number;
}

interface Registration extends Omit<Ontology, 'triples'> {
  readonly owl?: string;
  readonly jsonldContext?: object;
  readonly overwrite: boolean;
}

export const datasets = {
  list: async (signal: AbortSignal): Promise<DatasetEntry[]> =>
    (await server.datasets({ signal })).map(({ name, id, state }) => ({
      name,
      id,
      isOnline: state === 'active',
    })),

  create: (name: string, settings: Partial<Settings>): Promise<unknown> =>
    writing('admin', () => server.create(name, settings)),

  delete: (name: string): Promise<void> => writing('admin', () => server.delete(name)),

  setOnline: (name: string, isOnline: boolean): Promise<unknown> =>
    writing('admin', async () => {
      const path = `/$/datasets/${name}?state=${isOnline ? 'active' : 'offline'}`;
      return (await server.request(path, { method: 'POST' })).json();
    }),
};

export const registry = {
  list: (signal: AbortSignal): Promise<Ontology[]> => getJson('/$/ontologies', signal),

  prefixes: (signal: AbortSignal): Promise<Prefixes> => getJson('/$/prefixes', signal),

  async context(signal: AbortSignal): Promise<{ text: string; versionUrl: string }> {
    const download = await server.request('/$/context.jsonld', { signal });
    return { text: await download.text(), versionUrl: download.headers.get('content-location') ?? '' };
  },

  register: (registration: Registration): Promise<Ontology> =>
    writing('admin', async () => {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(registration),
      };
      return (await (await server.request('/$/ontologies', request)).json()) as Ontology;
    }),

  delete: (prefix: string): Promise<unknown> =>
    writing('admin', async () =>
      (await server.request(`/$/ontologies/${prefix}`, { method: 'DELETE' })).text(),
    ),
};

export async function checkSyntax(
  language: 'query' | 'update' | 'jena' | 'n3',
  body: string,
): Promise<Problem | undefined> {
  const download = await server.request(`/$/syntax/${language}`, { method: 'POST', body });
  return ((await download.json()) as { problem?: Problem }).problem;
}
