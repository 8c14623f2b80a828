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

  /** The rules that are here and not in `other`. */
  without(other: RuleFiles): CompiledRule[] {
    const theirs = other.rules();
    return [...this.rules()].filter((rule) => !theirs.has(rule));
  }

  private rules(): Set<CompiledRule> {
    return new Set(this.list().flatMap(([, rules]) => rules));
  }

  private regimes(): EntailmentRegime[] {
    const included = [...this.files.values()].flatMap(({ regimes }) => regimes);
    return [...new Set(this.regime === 'none' ? included : [this.regime, ...included])];
  }
}
