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

const files = new Map<string, readonly CompiledRule[]>();

function ruleFile(name: string): readonly CompiledRule[] {
  let rules = files.get(name);
  if (rules === undefined) {
    const text = readFileSync(new URL(`../regimes/${name}.rules`, import.meta.url), 'utf8');
    rules = parseRules(text).rules.map((rule) => ({
      ...rule,
      implications: rule.implications.map((implication) => ({
        ...implication,
        ...BY_LINKS[rule.name],
        isOfGroup: implication.heads.some(([, predicate]) => predicate === EQUAL_TERMS.among),
      })),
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
