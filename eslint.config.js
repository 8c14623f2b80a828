import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const source = ['{libs,services,apps}/*/src/**/*.{ts,tsx}'];
const tests = ['**/*.test.ts', '**/testing/**'];

const servers = ['@nestjs/*', '@nats-io/*', '@prisma/*', 'fastify'];
const core = ['lib:rdf', 'lib:sparql', 'lib:dataset'];
const mesh = ['lib:rdf', 'lib:dataset', 'lib:events', 'lib:platform'];
const libraries = [...core, ...mesh, 'lib:rete', 'lib:live', 'lib:records', 'lib:transaction'];
const layer = (sourceTag, onlyDependOnLibsWithTags, bannedExternalImports) => ({
  sourceTag,
  onlyDependOnLibsWithTags,
  bannedExternalImports,
});

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '.nx', 'corollary-data'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: source,
    ignores: tests,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        {
          checkDynamicDependenciesExceptions: ['#*'],
          depConstraints: [
            layer('lib:rdf', [], servers),
            layer('lib:sparql', ['lib:rdf'], servers),
            layer('lib:rete', core, servers),
            layer('lib:live', ['lib:rdf', 'lib:sparql'], servers),
            layer('lib:dataset', ['lib:rdf'], servers),
            layer('lib:events', ['lib:rdf', 'lib:dataset'], []),
            layer('lib:platform', mesh, ['@nats-io/*']),
            layer('lib:records', mesh, ['@nats-io/*']),
            layer('lib:transaction', [...core, 'lib:rete', 'lib:records'], servers),
            layer('lib:engine', [...core, 'lib:rete', 'lib:live', 'lib:transaction', 'lib:client'], servers),
            layer('lib:client', ['lib:rdf', 'lib:dataset', 'lib:events'], ['@prisma/*', 'fastify']),
            layer('lib:testcontainers', ['lib:client'], servers),
            layer('service', libraries, ['@nats-io/*']),
            layer('app:console', ['lib:rdf', 'lib:client'], servers),
            layer('app', [...libraries, 'lib:client', 'lib:engine', 'service'], ['@nats-io/*']),
          ],
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['apps/console/src/**/*.{ts,tsx}'],
    ignores: tests,
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^(node:|#rdf$)', message: 'A browser has no Node. Of #rdf, use #rdf/portable.' },
          ],
        },
      ],
    },
  },
);
