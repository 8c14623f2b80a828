// Bundles the console into dist/public, which ingest serves. Run `tsc -b` first: it builds the client.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const folder = fileURLToPath(new URL('.', import.meta.url));
const outdir = join(folder, 'dist/public');

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: folder,
  entryPoints: [
    { in: 'src/main.tsx', out: 'console' },
    { in: 'src/styles/index.css', out: 'console' },
    'src/index.html',
    'src/icon.svg',
  ],
  loader: { '.html': 'copy', '.svg': 'copy' },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox128', 'safari17.5'],
  banner: { js: '/*! The licences of the libraries in this file are in licences.txt. */' },
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
});

const bundled = Object.entries(metafile.outputs['dist/public/console.js'].inputs)
  .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
  .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set(bundled)].sort().map((path) => noticeOf(join(folder, path)));
writeFileSync(join(outdir, 'licences.txt'), notices.join(`\n${'-'.repeat(72)}\n\n`));

function noticeOf(packageFolder) {
  const { name, version, license } = JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8'));
  const file = readdirSync(packageFolder).find((entry) => /^licen[sc]e/i.test(entry));
  const text = file ? readFileSync(join(packageFolder, file), 'utf8').trim() : `Licensed under ${license}.`;
  return `${name} ${version}\n\n${text}\n`;
}
