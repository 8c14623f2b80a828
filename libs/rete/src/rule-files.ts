import type { CompiledRule, EntailmentRegime, RuleSet } from './program.js';
import { regimeRules, type Regime } from './regimes.js';

/** The rules that a dataset is set to have: its files and its regime. A change makes a new one. */
export class RuleFiles {
  constructor(
    private readonly files: ReadonlyMap<string, RuleSet> = new Map(),
    private readonly regime: Regime = 'none',
    private readonly trivia = false,
  ) {}

  get usesClock(): boolean {
    return [...this.files.values()].some((file) => file.usesClock);
  }

  get hidesTrivia(): boolean {
    return !this.trivia && this.regimes().length > 0;
  }

  get usesEquality(): boolean {
    return this.regimes().includes('owl-rl');
  }

  withFile(name: string, rules: RuleSet | undefined): RuleFiles {
    const files = new Map(this.files);
    if (rules) files.set(name, rules);
    else files.delete(name);
    return new RuleFiles(files, this.regime, this.trivia);
  }

  withRegime(regime: Regime, trivia: boolean): RuleFiles {
    return new RuleFiles(this.files, regime, trivia);
  }

  /** The rules by file. Each regime counts as a file, whether it is set or included. */
  list(): (readonly [string, readonly CompiledRule[]])[] {
    return [
      ...this.regimes().map((regime) => [regime, regimeRules(regime, this.trivia)] as const),
      ...Array.from(this.files, ([name, { rules }]) => [name, rules] as const),
    ];
  }

  fileOf(rule: CompiledRule): string | undefined {
    return this.list().find(([, rules]) => rules.includes(rule))?.[0];
  }

  /** The rules that are here and not in `other`. A file that both have costs nothing. */
  without(other: RuleFiles): CompiledRule[] {
    const theirs = new Set(other.rules());
    const kept = new Set(other.regimeRules());
    const files = [...new Set(this.rules())].filter((rules) => !theirs.has(rules));
    return [...new Set(this.regimeRules().filter((rule) => !kept.has(rule))), ...files.flat()];
  }

  private rules(): (readonly CompiledRule[])[] {
    return Array.from(this.files.values(), ({ rules }) => rules);
  }

  private regimeRules(): CompiledRule[] {
    return this.regimes().flatMap((regime) => regimeRules(regime, this.trivia));
  }

  private regimes(): EntailmentRegime[] {
    const included = [...this.files.values()].flatMap(({ regimes }) => regimes);
    return [...new Set(this.regime === 'none' ? included : [this.regime, ...included])];
  }
}
