import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCommand } from '../support/command.js';
import { expand, PREFIXES } from '../support/dataset.js';
import { run } from '../support/program.js';
import { hasSharedData, projectRoot, sharedPath } from '../support/shared-data.js';

const TREEBANK = sharedPath('suites/real/conllu/en_pronouns-ud-test.conllu');
const EXAMPLE = join(projectRoot, 'examples/corpus');

async function convert(parameters: string[], input = '') {
  const { code, stdout, stderr } = await runCommand(['convert', ...parameters], { input });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

describe('corollary convert', () => {
  it('changes formats, and keeps graphs', async () => {
    const jsonLd = await convert(['-', '--format', 'json-ld'], `${PREFIXES} :g { :a :p "x"@en }`);
    expect(await convert(['-', '--input-format', 'jsonld'], jsonLd)).toBe(expand(':a :p "x"@en :g .\n'));
  });

  it('names the fault of a file, and tells wrong usage by its exit code', async () => {
    expect(await runCommand(['convert', '-'], { input: '<urn:a> <urn:p> .' })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^corollary: -: Line 1\b.*\n$/),
    });
    expect((await runCommand(['convert'])).code).toBe(2);
  });

  it.runIf(hasSharedData)('takes a treebank to Turtle and back unchanged', async () => {
    const turtle = await convert([TREEBANK, '--base', 'http://example.org/pronouns#', '--format', 'turtle']);
    expect(turtle).toContain('conll:HEAD :s1_3');
    expect(await convert(['-', '--format', 'conll'], turtle)).toBe(readFileSync(TREEBANK, 'utf8'));
  });
});

describe('the corpus example', () => {
  const annotate = (...corpus: string[]) => run(process.execPath, [join(EXAMPLE, 'run.js'), ...corpus]);
  const sentencesOf = (text: string) =>
    text
      .trim()
      .split('\n\n')
      .map((block) =>
        block
          .split('\n')
          .filter((line) => !line.startsWith('#'))
          .map((line) => line.split('\t')),
      );

  it('finds the subjects that the trees leave unsaid, and prints what its README shows', async () => {
    const output = await annotate();
    const pairs = sentencesOf(output).flatMap((words) =>
      words.flatMap(([, verb, , , , subject]) => (subject === '_' ? [] : `${words[subject - 1][1]} ${verb}`)),
    );
    expect(pairs).toEqual([
      'gardener planted',
      'gardener watered',
      'neighbour painted',
      'She promised',
      'She cut',
      'he refused',
    ]);
    expect(output).toContain(/```text\n(.*?)```/s.exec(readFileSync(join(EXAMPLE, 'README.md'), 'utf8'))[1]);
  });

  it.runIf(hasSharedData)(
    'gives each word of a treebank its depth, and each predicate its subject',
    async () => {
      const original = sentencesOf(readFileSync(TREEBANK, 'utf8'));
      const sentences = sentencesOf(await annotate(TREEBANK));
      expect(sentences.map((words) => words.map(([, form]) => form))).toEqual(
        original.map((words) => words.map(([, form]) => form)),
      );
      for (const words of sentences) {
        const byId = new Map(words.map((word) => [word[0], word]));
        const depthOf = (head) => (head === '0' ? 0 : 1 + depthOf(byId.get(head)[2]));
        for (const [id, , head, relation, depth] of words) {
          expect(depth).toBe(head === '_' ? '_' : String(depthOf(head)));
          if (relation === 'nsubj') expect(byId.get(head)[5].split('|')).toContain(id);
        }
      }
    },
  );
});
