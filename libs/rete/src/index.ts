export type { CustomBuiltin } from './builtins/registry.js';
export type { BudgetLimits } from './network/budget.js';
export { includedUrls, parseRules, type ParseRulesOptions } from './parse-rules.js';
export type { RuleSet } from './program.js';
export { Reasoner, type ReasonerOptions, type RuleStatistics } from './reasoner.js';
