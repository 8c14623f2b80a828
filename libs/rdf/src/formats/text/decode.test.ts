import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { inChunks, refusal } from '../testing/documents.js';
import { decodeText } from './decode.js';
import { parseJson } from './json.js';

const TEXT = `# ${'é€😀\ufffd'.repeat(60)}\r\nsecond\rthird\n`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('decodeText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16LE with a mark', utf16(`\ufeff${TEXT}`)],
    ['UTF-16BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
    ['UTF-16LE', utf16(TEXT)],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['gzip', gzipSync(utf16(`\ufeff${TEXT}`))],
    ['two gzip members', Buffer.concat([gzipSync(TEXT.slice(0, 2)), gzipSync(TEXT.slice(2))])],
  ])('reads %s, however it is cut into chunks', async (_, bytes) => {
    for (const size of [1, 2, 3, 7, 257, bytes.length])
      expect(await decodeText(inChunks(bytes, size))).toBe(TEXT);
  });

  it('reads nothing as the empty text', async () => {
    expect([await decodeText([]), await decodeText([Buffer.alloc(0)])]).toEqual(['', '']);
  });

  it('follows a declared charset or an XML declaration, unless there is a mark', async () => {
    const declaration = '<?xml version="1.0" encoding="ISO-8859-15"?>';
    expect(await decodeText([Buffer.from([0xe9, 0x80])], { charset: 'windows-1252' })).toBe('é€');
    expect(await decodeText(inChunks(Buffer.from(`${declaration}\xa4`, 'latin1'), 1))).toBe(
      `${declaration}€`,
    );
    expect(await decodeText([Buffer.from('\ufeffé')], { charset: 'iso-8859-1' })).toBe('é');
    expect(await decodeText([Buffer.from([0x93, 0xfa])], { charset: 'Shift_JIS' })).toBe('日');
  });

  it.each([
    ['Latin-1', Buffer.concat([Buffer.from(TEXT), Buffer.from('caf\xe9\n', 'latin1')])],
    ['a cut character', Buffer.from(`${TEXT}caf€`).subarray(0, -1)],
    ['half a surrogate pair', utf16(`${TEXT}caf\ud83dx`)],
    ['half a code unit', utf16(`${TEXT}cafe`).subarray(0, -1)],
  ])('says where it meets %s', async (_, bytes) => {
    for (const size of [1, 5, bytes.length]) {
      expect(await refusal(decodeText(inChunks(bytes, size)))).toMatchObject({
        code: 'bad-encoding',
        line: 4,
        column: 4,
      });
    }
  });

  it('names what it cannot read', async () => {
    expect((await refusal(decodeText([Buffer.from('\xff\xfe\0\0', 'latin1')]))).message).toContain('UTF-32');
    expect((await refusal(decodeText([Buffer.from('PK\x03\x04')]))).message).toContain('zip archive');
    expect((await refusal(decodeText([Buffer.from('a')], { charset: 'klingon' }))).kind).toBe('unsupported');
    expect((await refusal(decodeText([gzipSync(TEXT).subarray(0, -4)]))).code).toBe('bad-gzip');
  });

  it('stops decompressing at the limit, and lets go of the source', async () => {
    const member = gzipSync(Buffer.alloc(1 << 20, 'a'));
    const { promise: released, resolve } = promiseWithResolver();
    async function* endless() {
      try {
        while (true) yield member;
      } finally {
        resolve();
      }
    }
    expect((await refusal(decodeText(endless(), { limits: { maxBytes: 4 << 20 } }))).code).toBe(
      'input-too-large',
    );
    await released;
  });

  it("lets the source's own error out", async () => {
    async function* broken() {
      yield gzipSync(TEXT).subarray(0, 20);
      throw new Error('connection lost');
    }
    await expect(decodeText(broken())).rejects.toThrow('connection lost');
  });
});

function promiseWithResolver() {
  let resolve = () => {};
  const promise = new Promise<void>((done) => (resolve = done));
  return { promise, resolve };
}

describe('parseJson', () => {
  it.each([
    ['{\n"a": 1,\n}', 3, 1],
    ['{\n"a": [1,\n  oops]}', 3, 3],
    ['{\r"a":', 2, 5],
  ])('finds the fault in %j', (text, line, column) => {
    expect(() => parseJson(text)).toThrow(expect.objectContaining({ code: 'bad-json', line, column }));
  });

  it('counts nesting outside strings only', () => {
    expect(parseJson('[["\\"[[["]]', { maxNesting: 2 })).toEqual([['"[[[']]);
    expect(() => parseJson('[[[]]]', { maxNesting: 2 })).toThrow('more than 2 levels');
  });
});
