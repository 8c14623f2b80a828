import { readFileSync } from 'node:fs';
import { parseRules } from './parse-rules.js';
import type { CompiledRule, EntailmentRegime } from './program.js';

export type Regime = 'none' | EntailmentRegime;

/**
 * The rules that hold of any term that is mentioned. Through them everything would depend on everything,
 * and no rule with negation could be used beside a regime.
 */
const TAUTOLOGIES = new Set([
  ...['rdfD1', 'rdfD2', 'rdfs4', 'rdfs4a', 'rdfs4b', 'rdfs6', 'rdfs8', 'rdfs10'],
  ...['rdf-member-axioms', 'rdfs-member-axioms', 'eq-ref', 'scm-cls', 'scm-op', 'scm-dp'],
]);

const files = new Map<string, readonly CompiledRule[]>();

function ruleFile(name: string): readonly CompiledRule[] {
  let rules = files.get(name);
  if (rules === undefined) {
    const text = readFileSync(new URL(`../regimes/${name}.rules`, import.meta.url), 'utf8');
    rules = parseRules(text).rules.map((rule) => ({
      ...rule,
      isOfRegime: true,
      isTautology: TAUTOLOGIES.has(rule.name),
    }));
    files.set(name, rules);
  }
  return rules;
}

/** The same objects on every call. */
export function regimeRules(regime: EntailmentRegime, trivia: boolean): CompiledRule[] {
  return [regime, 'datatypes', ...(trivia ? [`${regime}-trivia`] : [])].flatMap(ruleFile);
}
