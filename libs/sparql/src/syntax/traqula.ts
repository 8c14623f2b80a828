import type * as Translation from '@traqula/algebra-sparql-1-1';
import type * as Transformations from '@traqula/algebra-transformations-1-1';
import type * as Core from '@traqula/core';
import type * as Generator from '@traqula/generator-sparql-1-1';
import type * as Parser from '@traqula/parser-sparql-1-1';
import type * as Rules from '@traqula/rules-sparql-1-1';
import { lazy, require } from '../lazy.js';

export const core = lazy(() => require('@traqula/core') as typeof Core);
export const rules = lazy(() => require('@traqula/rules-sparql-1-1') as typeof Rules);
export const parsing = lazy(() => require('@traqula/parser-sparql-1-1') as typeof Parser);
export const generating = lazy(() => require('@traqula/generator-sparql-1-1') as typeof Generator);
export const translating = lazy(() => require('@traqula/algebra-sparql-1-1') as typeof Translation);
export const transforming = lazy(
  () => require('@traqula/algebra-transformations-1-1') as typeof Transformations,
);
