// Compares the public TypeScript surface of the build with the reports in api/typescript. --update rewrites them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = fileURLToPath(new URL('..', import.meta.url));
const reports = join(root, 'api/typescript');
const manifest = join(root, 'package.json');
const entries = Object.entries(JSON.parse(readFileSync(manifest, 'utf8')).exports)
  .filter(([, { types }]) => types)
  .map(([subpath, { types }]) => ({ name: subpath.slice(2).replaceAll('/', '-'), file: join(root, types) }));

function configOf({ name, file }, folder) {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: ['node'],
  };
  return ExtractorConfig.prepare({
    packageJsonFullPath: manifest,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: file,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: entries.map((entry) => entry.file) } },
      // A type that an export mentions is part of the surface, whether or not it is exported itself.
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
    },
  });
}

const fresh = mkdtempSync(join(tmpdir(), 'corollary-api-'));
try {
  const configs = entries.map((entry) => configOf(entry, fresh));
  const compilerState = CompilerState.create(configs[0], {
    additionalEntryPoints: entries.map(({ file }) => file),
  });
  for (const config of configs) {
    const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
    if (!Extractor.invoke(config, { compilerState, localBuild: true, messageCallback }).succeeded)
      throw new Error(`Could not read the surface of ${config.mainEntryPointFilePath}.`);
    // Whether a member has a comment is no part of the surface.
    const [{ fileName }] = config.reportConfigs;
    writeFileSync(
      join(fresh, fileName),
      readFileSync(join(fresh, fileName), 'utf8').replace(/^ *\/\/ (@public|\().*\n/gm, ''),
    );
  }
  if (process.argv.includes('--update')) {
    rmSync(reports, { recursive: true, force: true });
    cpSync(fresh, reports, { recursive: true });
  } else if (
    spawnSync('git', ['--no-pager', 'diff', '--no-index', reports, fresh], { stdio: 'inherit' }).status !== 0
  ) {
    console.error(
      '\nThe public surface has changed. If that is meant, and breaks no program, run: npm run api:update',
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(fresh, { recursive: true });
}
