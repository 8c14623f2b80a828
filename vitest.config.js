import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// Vitest's reporter needs this to print a failure, and Node 20 lacks it.
Map.groupBy ??= (items, keyOf) =>
  [...items].reduce(
    (groups, item) => groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]),
    new Map(),
  );

const { paths } = JSON.parse(readFileSync(new URL('tsconfig.base.json', import.meta.url))).compilerOptions;

// Tests import the libraries' source, so a unit test needs no build.
const alias = Object.entries(paths).map(([name, [source]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(source, import.meta.url)),
}));

/** How the mesh is deployed makes no difference to these. */
const TESTS_OF_CLIENTS = /\/(commands|client|doors)\.test/;

const sharedMeshTests = () =>
  readdirSync(new URL('test/e2e', import.meta.url))
    .map((name) => `test/e2e/${name}`)
    .filter((path) => path.endsWith('.test.ts') && !TESTS_OF_CLIENTS.test(path))
    .filter((path) => readFileSync(new URL(path, import.meta.url), 'utf8').includes('support/fixtures.js'));

/** Begins with the files that take minutes, so that none of them is left to run alone at the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) =>
      /slow\/(package|faults\/(cluster|one-server)|rolling-restart)\.test/.test(moduleId);
    return (await super.sort(files)).toSorted((left, right) => isLong(right) - isLong(left));
  }
}

const project = (name, include, options = {}) => ({
  resolve: { alias },
  test: { name, include, testTimeout: 60_000, hookTimeout: 180_000, ...options },
});

export default defineConfig({
  test: {
    // Most tests wait on other processes, so even two cores have room for two files at a time.
    maxWorkers: Math.min(4, Math.max(2, availableParallelism() >> 1)),
    sequence: { sequencer: LongestFirst },
    projects: [
      project('unit', ['{libs,services,apps}/*/src/**/*.test.ts']),
      project('e2e', ['test/e2e/**/*.test.ts'], {
        testTimeout: 120_000,
        globalSetup: 'test/support/shared-mesh.ts',
      }),
      // Also the end-to-end tests that need nothing but a mesh to talk to.
      project('containers', ['test/containers/*.test.ts', ...sharedMeshTests()], {
        testTimeout: 300_000,
        globalSetup: 'test/containers/setup.ts',
      }),
      project('conformance', ['test/conformance/**/*.test.ts']),
      project('slow', ['test/slow/**/*.test.ts'], { testTimeout: 600_000 }),
    ],
  },
});
