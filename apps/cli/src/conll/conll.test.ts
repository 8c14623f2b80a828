import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inBatches, type TextQuad } from '#rdf';
import { parseColumns, propertyOf } from './columns.js';
import { ConllReader } from './reader.js';
import { nif } from './vocabulary.js';
import { writeConll } from './writer.js';

const tsv = (text: string) => text.replace(/(?<!^#.*) /gm, '\t');

function read(text: string, columns?: string) {
  const quads: TextQuad[] = [];
  new ConllReader(columns && parseColumns(columns)).read(text, 'urn:x:', (...quad) => quads.push(quad));
  return quads;
}

async function write(quads: TextQuad[], columns?: string) {
  let text = '';
  for await (const chunk of writeConll(inBatches(quads), columns && parseColumns(columns))) text += chunk;
  return text;
}

describe('CoNLL', () => {
  it('makes the round trip unchanged, in whatever order its triples come', async () => {
    const cell = fc.oneof(fc.constantFrom('_', '#', '"', '\\', '', 'a b'), fc.string({ unit: 'grapheme' }));
    const comments = fc.array(
      cell.map((text) => `#${text}\n`),
      { maxLength: 2 },
    );
    const sentence = fc
      .array(fc.tuple(comments, cell, fc.nat()), { minLength: 1, maxLength: 12 })
      .map((words) => {
        const ids = words.map(
          (_, index) => [`${index + 1}`, `${index + 1}-${index + 2}`, `${index}.1`][index % 3],
        );
        const heads = ['0', '_', ...ids];
        const line = ([above, form, head], index) =>
          `${above.join('')}${ids[index]}\t${form}\t${heads[head % heads.length]}\n`;
        return `${words.map(line).join('')}\n`;
      });
    const corpus = fc.array(sentence, { minLength: 1, maxLength: 12 }).map((all) => all.join(''));
    await fc.assert(
      fc.asyncProperty(corpus, async (text) => {
        expect(await write(read(text, 'ID FORM HEAD').sort().reverse(), 'ID FORM HEAD')).toBe(text);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it('links a word to its head, and a root to its sentence, with or without an ID column', () => {
    const heads = read(tsv('Birds 2\nsing 0\n\n#\t0\n'), 'WORD,HEAD').filter(
      ([, link]) => link === propertyOf('HEAD'),
    );
    expect(heads.map(([word, , head]) => `${word} ${head}`)).toEqual([
      '<urn:x:s1_1> <urn:x:s1_2>',
      '<urn:x:s1_2> <urn:x:s1_0>',
      '<urn:x:s2_1> <urn:x:s2_0>',
    ]);
  });

  it('takes the columns that the file declares, and keeps the declaration true', async () => {
    const text = tsv('# global.columns = ID FORM NE:TYPE\n1 Oslo LOC\n\n');
    expect(await write(read(text))).toBe(text);
    expect(await write(read(text), 'FORM,NEW')).toBe(tsv('# global.columns = FORM NEW\nOslo _\n\n'));
  });

  it('writes a graph that has lost its links to sentences, and a cell with several values', async () => {
    const text = tsv('1 2\n2 0\n\n').repeat(11);
    const quads = read(text, 'ID,HEAD').filter(
      ([, link]) => link !== nif.sentence && link !== nif.nextSentence,
    );
    const tags = ['"b"', '"a"'].map((tag): TextQuad => ['<urn:x:s11_2>', propertyOf('TAG'), tag, '']);
    expect(await write(quads, 'ID,HEAD')).toBe(text);
    expect(await write([...tags, ...quads], 'TAG')).toBe(`${'_\n_\n\n'.repeat(10)}_\na|b\n\n`);
    await expect(write([...quads, [tags[0][0], tags[0][1], '"a\\tb"', '']], 'TAG')).rejects.toThrow(
      'has a tab',
    );
  });

  it.each([
    ['1 a 0\n2 b\n', /^Line 2: Expected 3 cells/],
    ['1 a 0\n1 b 0\n', /^Line 2: The ID "1" is taken/],
    ['# text\n1 a 7\n', /^Line 2: The HEAD is "7"/],
  ])('names the line of a fault in %j', (text, message) => {
    expect(() => read(tsv(text), 'ID,FORM,HEAD')).toThrow(message);
  });
});
