export type { CustomBuiltin } from './builtins/registry.js';
export type { Explanation } from './explain/inspector.js';
export { emptyFileWarning } from './lint/empty-file.js';
export type { BudgetLimits } from './network/budget.js';
export { includedUrls, parseRules, type ParseRulesOptions } from './parse-rules.js';
export type { RuleSet } from './program.js';
export { Reasoner, type ReasonerOptions, type RuleFirings, type RuleStatistics } from './reasoner.js';
export type { Regime } from './regimes.js';
