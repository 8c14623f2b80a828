export {
  isNamedVariable,
  isVariable,
  joinInputs,
  type Aggregate,
  type Algebra,
  type AlgebraOf,
  type Expression,
  type Path,
  type Query,
  type Update,
  type Variable,
} from './algebra.js';
export { Heap } from './aggregates/heap.js';
export { Tally } from './aggregates/tally.js';
export { EQUALITY_KEY } from './expressions/comparison.js';
export { compileCondition, compileExpression, isPure } from './expressions/compile.js';
export { compileRegex, type Regex } from './expressions/regex.js';
export { conjuncts } from './planning/push-filters.js';
export {
  executeQuery,
  type AskResult,
  type QueryOptions,
  type QueryResult,
  type SelectResult,
  type SolutionRow,
} from './query.js';
export { jsonTerm, RESULT_FORMATS, writeResults, type ResultFormat } from './results/write-results.js';
export { DEFAULT_MEMORY_LIMIT, Memory } from './runtime/memory.js';
export { parseQuery } from './syntax/parse-query.js';
export { parseUpdate } from './syntax/parse-update.js';
export type { ParseOptions, UserFunction } from './syntax/source.js';
export { defineFunction } from './syntax/user-functions.js';
export { executeUpdate, type UpdateOptions } from './update.js';
export { certainVariables, expressionVariables, mentionedVariables, possibleVariables } from './variables.js';
export { compareSortKeys, sortKeyOf, type SortKey } from './expressions/comparison.js';
