// Converts BIBFRAME records to schema.org, then corrects a record and prints what that changes in the output.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { connectServer } from 'corollary/client';
import { withMesh } from '../mesh.js';

function filesIn(name) {
  const folder = fileURLToPath(new URL(name, import.meta.url));
  return readdirSync(folder).map((file) => join(folder, file));
}

// A file's extension tells the client its format.
const open = (path) => new File([readFileSync(path)], basename(path));

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { correct: { type: 'string', multiple: true } },
});
const usesSamples = positionals.length === 0;
const records = (usesSamples ? filesIn('records') : positionals).map(open);
const corrections = (values.correct ?? (usesSamples ? filesIn('corrected') : [])).map(open);

await withMesh(async ({ url, token }) => {
  const server = connectServer(url, { token });
  const catalogue = await server.create(`catalogue-${process.pid}`);
  try {
    await convert(catalogue);
  } finally {
    await server.delete(catalogue.name);
  }
});

async function convert(catalogue) {
  // Each record is a graph, so putting it again replaces it and no other.
  const put = (file) =>
    catalogue.load(file, { graph: `urn:record:${encodeURIComponent(file.name)}`, replace: true });

  for (const path of filesIn('rules')) await catalogue.putRules(basename(path), readFileSync(path));
  for (const record of records) await put(record);
  const output = await catalogue.fetch({ graph: 'urn:corollary:inferred', infer: true });
  console.log(`${records.length} records give ${output.length} triples:`);
  print(' ', output);

  for (const correction of corrections) {
    const since = await catalogue.revision();
    await put(correction);
    console.log(`\nCorrecting ${correction.name} changes only these:`);
    for await (const { inferred } of catalogue.changes({ since, follow: false })) {
      print('-', inferred.removed);
      print('+', inferred.added);
    }
  }
}

function print(sign, quads) {
  const lines = quads.map(({ subject, predicate, object }) =>
    [sign, ...[subject, predicate, object].map(shown)].join(' '),
  );
  for (const line of lines.sort()) console.log(line);
}

function shown({ termType, value, language }) {
  if (termType === 'Literal') return JSON.stringify(value) + (language && `@${language}`);
  return value
    .replace('http://www.w3.org/1999/02/22-rdf-syntax-ns#type', 'a')
    .replace('https://schema.org/', 'schema:')
    .replace(/^http:\/\/(example\.org|id\.loc\.gov)\//, '');
}
