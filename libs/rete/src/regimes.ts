import { readFileSync } from 'node:fs';
import { parseRules } from './parse-rules.js';
import {
  CLOSURE_LINK,
  EQUAL_TERMS,
  type CompiledRule,
  type EntailmentRegime,
  type Implication,
} from './program.js';

export type Regime = 'none' | EntailmentRegime;

const COPIES = { followsLinks: true };
const INHERITS = { guards: { patterns: [['?c', CLOSURE_LINK, '?d']], calls: [] } } as const;

/** The rules that copy a whole property, link for link, and those that can climb one subclass link at a time. */
const BY_LINKS: Partial<Record<string, Partial<Implication>>> = {
  ...{ rdfs7: COPIES, 'prp-spo1': COPIES, 'prp-inv1': COPIES, 'prp-inv2': COPIES, 'prp-symp': COPIES },
  ...{ rdfs9: INHERITS, 'cax-sco': INHERITS },
};

function ofRegime(rule: CompiledRule): CompiledRule {
  const implications = rule.implications.map((implication) => ({
    ...implication,
    ...BY_LINKS[rule.name],
    isOfGroup: implication.heads.some(([, predicate]) => predicate === EQUAL_TERMS.among),
  }));
  return { ...rule, implications, isOfRegime: true };
}

/** A rule named `helper` only derives links. It becomes part of the rule before it, and so is listed nowhere. */
function withHelpersFolded(rules: readonly CompiledRule[]): CompiledRule[] {
  const folded: CompiledRule[] = [];
  for (const rule of rules) {
    const host = rule.name === 'helper' ? folded.pop() : undefined;
    const helpers = rule.implications.map((implication) => ({ ...implication, isHelper: true }));
    folded.push(host ? { ...host, implications: [...host.implications, ...helpers] } : rule);
  }
  return folded;
}

const files = new Map<string, readonly CompiledRule[]>();

function ruleFile(name: string): readonly CompiledRule[] {
  let rules = files.get(name);
  if (rules === undefined) {
    const text = readFileSync(new URL(`../regimes/${name}.rules`, import.meta.url), 'utf8');
    rules = withHelpersFolded(parseRules(text).rules.map(ofRegime));
    files.set(name, rules);
  }
  return rules;
}

/** The same objects on every call. */
export function regimeRules(regime: EntailmentRegime, trivia: boolean): CompiledRule[] {
  return [regime, 'datatypes', ...(trivia ? [`${regime}-trivia`] : [])].flatMap(ruleFile);
}
