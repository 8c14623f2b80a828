// CoNLL-U to RDF, rules over the dependency trees, and back to TSV with two new columns.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const [corpus = here('garden.conllu')] = process.argv.slice(2);

const parameters = [
  ...['reason', corpus],
  ...['--rules', here('trees.rules')],
  ...['--format', 'conll'],
  ...['--output-columns', 'ID,FORM,HEAD,DEPREL,DEPTH,SUBJECT'],
];
const { status } = spawnSync(process.execPath, [here('../../bin/corollary.js'), ...parameters], {
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
