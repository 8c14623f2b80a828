import { readFileSync } from 'node:fs';
import { parseRules } from './parse-rules.js';
import type { CompiledRule, EntailmentRegime } from './program.js';

export type Regime = 'none' | EntailmentRegime;

const files = new Map<string, readonly CompiledRule[]>();

function ruleFile(name: string): readonly CompiledRule[] {
  let rules = files.get(name);
  if (rules === undefined) {
    const text = readFileSync(new URL(`../regimes/${name}.rules`, import.meta.url), 'utf8');
    rules = parseRules(text).rules.map((rule) => ({
      ...rule,
      isOfRegime: true,
    }));
    files.set(name, rules);
  }
  return rules;
}

/** The same objects on every call. */
export function regimeRules(regime: EntailmentRegime, trivia: boolean): CompiledRule[] {
  return [regime, 'datatypes', ...(trivia ? [`${regime}-trivia`] : [])].flatMap(ruleFile);
}
