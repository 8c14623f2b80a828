import { readRdf, writeRdf } from '#rdf';
import { describe, expect, it } from 'vitest';
import { cachingContexts, localFirst } from './registry.js';

const URL = 'http://contexts.test/shop';
const GOOD = { name: 'urn:name' };

function contextServer(context) {
  const server = { context, requests: 0, status: 200 };
  const remote = async () => {
    server.requests++;
    return Response.json({ '@context': server.context }, { status: server.status });
  };
  const fetch = localFirst({ document: async () => undefined }, cachingContexts(remote, {}));
  const read = async (document) => {
    const predicates = [];
    const options = { format: 'jsonld', fetch, onWarning: () => undefined };
    await readRdf([Buffer.from(JSON.stringify(document))], options, (_, predicate) =>
      predicates.push(predicate),
    );
    return predicates;
  };
  return { server, fetch, read };
}

describe('a cached context', () => {
  it.each([
    ['is invalid', { name: 7 }, URL],
    ['is imported and invalid', { name: 7 }, { '@import': URL }],
    ['gives no key a meaning', {}, URL],
  ])('that %s is fetched again, and kept once it is mended', async (_, broken, citation) => {
    const { server, read } = contextServer(broken);
    const document = { '@context': citation, name: 'Ada' };
    await expect(read(document)).rejects.toThrow('JSON-LD');
    server.context = GOOD;
    expect(await read(document)).toEqual(['<urn:name>']);
    expect(await read(document)).toEqual(['<urn:name>']);
    expect(server.requests).toBe(2);
  });

  it('that failed to compact an answer is fetched again', async () => {
    const { server, fetch } = contextServer({ name: 7 });
    const write = async () => {
      let text = '';
      for await (const piece of writeRdf([[['<urn:a>', '<urn:name>', '"Ada"', '']]], {
        format: 'jsonld',
        context: URL,
        fetch,
      }))
        text += piece;
      return JSON.parse(text);
    };
    await expect(write()).rejects.toThrow('JSON-LD');
    server.context = GOOD;
    expect(await write()).toMatchObject({ name: 'Ada' });
  });

  it('outlasts a bad document while its server is down', async () => {
    const { server, read } = contextServer(GOOD);
    await expect(read({ '@context': URL, '@id': 7 })).rejects.toThrow('JSON-LD');
    server.status = 503;
    expect(await read({ '@context': URL, name: 'Ada' })).toEqual(['<urn:name>']);
  });
});
