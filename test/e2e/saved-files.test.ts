import { Readable } from 'node:stream';
import { describe, expect } from 'vitest';
import { expand, PREFIXES } from '../support/dataset.js';
import { it } from '../support/fixtures.js';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

/** Each gives a body, and perhaps the charset that its request declares. */
const SAVINGS = {
  'with a byte-order mark': (text) => [`\uFEFF${text}`],
  'in UTF-16': (text) => [utf16(text)],
  'in big-endian UTF-16 with CRLF': (text) => [utf16(text.replaceAll('\n', '\r\n')).swap16()],
  'with CR and no final line end': (text) => [text.trimEnd().replaceAll('\n', '\r')],
  'in a declared Latin-1': (text) => [Buffer.from(text, 'latin1'), 'ISO-8859-1'],
  'a byte at a time': (text) => [Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)))],
};

describe('files as people save them', () => {
  it("give the clean file's result as data, patches, JSON changes, rules and queries", async ({
    dataset,
  }) => {
    for (const [name, save] of Object.entries(SAVINGS)) {
      const send = (method, path, type, text) => {
        const [body, charset] = save(text);
        return dataset.call(path, { method, body, type: charset ? `${type}; charset=${charset}` : type });
      };
      await send('PUT', '/data', 'text/turtle', `${PREFIXES}\n# café\n:turtle :name "café" .\n`);
      await send('POST', '/patch', 'application/rdf-patch', expand('# café\nA :patch :name "café" .\n'));
      await send(
        'POST',
        '/patch',
        'application/json',
        `${JSON.stringify({ add: expand(':json :name "café" .') }, null, 1)}\n`,
      );
      await send(
        'PUT',
        '/rules/main',
        'text/plain',
        "@prefix : <http://example.org/> .\n# café\n[r: (?s :name 'café') -> (?s :is 'déjà')]\n",
      );
      expect([name, await dataset.rows('SELECT ?s { ?s :is "déjà" }')]).toEqual([
        name,
        [':json', ':patch', ':turtle'],
      ]);

      const answer = await send(
        'POST',
        '/sparql',
        'application/sparql-query',
        `${PREFIXES}\n# café\nASK { :json :is "déjà" }\n`,
      );
      expect([name, answer.json.boolean ?? answer.status]).toEqual([
        name,
        name.includes('declared') ? 415 : true,
      ]);
      await dataset.send('DELETE', '/rules/main');
    }
  });

  it('get an error with the line, never a replacement character, for bytes that are not their encoding', async ({
    dataset,
  }) => {
    const routes = [
      ['POST', '/data', 'text/turtle', `${PREFIXES}\n:a :p "café" .`],
      ['POST', '/patch', undefined, expand('\nA :a :p "café" .')],
      ['PUT', '/rules/main', undefined, "\n-> (eg:a eg:p 'café')."],
      ['POST', '/update', 'application/sparql-update', `${PREFIXES}\nINSERT DATA { :a :p "café" }`],
    ];
    for (const [method, path, type, text] of routes) {
      const { json } = await dataset.call(path, { method, type, body: Buffer.from(text, 'latin1') });
      expect(json).toMatchObject({ status: 400, line: 2, detail: expect.stringContaining('UTF-8') });
    }
    expect(await dataset.count()).toBe(0);
  });
});
