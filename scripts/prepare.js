// Builds after `npm install` in a checkout, before `npm pack`, and on an install from a git URL.
import { existsSync } from 'node:fs';
import { npm } from './npm.js';

// npm 10 runs this for `npm pack --ignore-scripts` too.
const isUnwanted = process.env.npm_config_ignore_scripts === 'true';
// `npm ci --omit=dev` leaves nothing to build with.
const hasCompiler = existsSync(new URL('../node_modules/typescript', import.meta.url));

if (!isUnwanted && hasCompiler) npm('run', '--silent', 'build');
else if (!isUnwanted && !existsSync(new URL('../apps/cli/dist', import.meta.url))) {
  console.error(
    "Corollary can't be built without its devDependencies. In a checkout, run: npm install --include=dev",
  );
  console.error('For a global install, run npm pack in a checkout, and install the file that it makes.');
  process.exitCode = 1;
}
