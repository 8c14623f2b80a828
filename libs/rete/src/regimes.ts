import { readFileSync } from 'node:fs';
import { parseRules } from './parse-rules.js';
import { CLOSURE_LINK, type CompiledRule, type EntailmentRegime, type Implication } from './program.js';

export type Regime = 'none' | EntailmentRegime;

/**
 * The rules that hold of any term that is mentioned. Through them everything would depend on everything,
 * and no rule with negation could be used beside a regime.
 */
const TAUTOLOGIES = new Set([
  ...['rdfD1', 'rdfD2', 'rdfs4', 'rdfs4a', 'rdfs4b', 'rdfs6', 'rdfs8', 'rdfs10'],
  ...['rdf-member-axioms', 'rdfs-member-axioms', 'eq-ref', 'scm-cls', 'scm-op', 'scm-dp'],
]);

const COPIES = { followsLinks: true };
const INHERITS = { guards: { patterns: [['?c', CLOSURE_LINK, '?d']], calls: [] } } as const;

/** The rules that copy a whole property, link for link, and those that can climb one subclass link at a time. */
const BY_LINKS: Partial<Record<string, Partial<Implication>>> = {
  ...{ rdfs7: COPIES, 'prp-spo1': COPIES, 'prp-inv1': COPIES, 'prp-inv2': COPIES, 'prp-symp': COPIES },
  ...{ rdfs9: INHERITS, 'cax-sco': INHERITS },
};

const files = new Map<string, readonly CompiledRule[]>();

function ruleFile(name: string): readonly CompiledRule[] {
  let rules = files.get(name);
  if (rules === undefined) {
    const text = readFileSync(new URL(`../regimes/${name}.rules`, import.meta.url), 'utf8');
    rules = parseRules(text).rules.map((rule) => ({
      ...rule,
      implications: rule.implications.map((implication) => ({ ...implication, ...BY_LINKS[rule.name] })),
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
