import { CORE_PREFIXES, CorollaryError, type Warn } from '#rdf';
import { Builtins, type CustomBuiltin } from './builtins/registry.js';
import { digest } from './compile/calls.js';
import { compileRule } from './compile/compile-rule.js';
import { JenaLexer, type Directive } from './language/jena-lexer.js';
import { JenaParser } from './language/jena-parser.js';
import { N3_PREFIXES } from './language/n3-formulas.js';
import { N3Parser } from './language/n3-parser.js';
import { JENA_PREFIXES, Prefixes } from './language/prefixes.js';
import type { Rule } from './language/syntax.js';
import { lintRules } from './lint/lint-rule.js';
import { CLOCK, type CompiledRule, type EntailmentRegime, type RuleSet } from './program.js';

export interface ParseRulesOptions {
  /** Jena's by default. */
  readonly syntax?: 'jena' | 'n3';
  /** Fallbacks for the prefixes that the text does not declare. */
  readonly prefixes?: Readonly<Record<string, string>>;
  /** Resolves relative IRIs. Without it they stay as they are. */
  readonly base?: string;
  /** A name unique to the file, which keeps the blank nodes of its Notation3 axioms apart from all others. */
  readonly scope?: string;
  readonly builtins?: Readonly<Record<string, CustomBuiltin>>;
  /** The text of each included file, by the URL that `includedUrls` gives for it. */
  readonly includes?: Readonly<Record<string, string>>;
  /** Lowers the limits on nesting. */
  readonly maxNesting?: number;
  /** Hears of what is legal, but is hardly meant. */
  readonly onWarning?: Warn;
}

const REGIMES = new Map<string, EntailmentRegime>([
  ['rdfs', 'rdfs'],
  ...['owl', 'owlmicro', 'owlmini', 'owl-rl'].map((name) => [name, 'owl-rl'] as const),
]);

/** Reads and compiles a rule file. The result belongs to no dataset, and can be given to many. */
export function parseRules(text: string, options: ParseRulesOptions = {}): RuleSet {
  const reader = new RuleReader(options);
  const rules = options.syntax === 'n3' ? reader.readN3(text) : reader.readJena(text, options.onWarning);
  const usesClock = rules.some(({ implications }) =>
    implications.some(({ patterns }) => patterns.some(([, predicate]) => predicate === CLOCK)),
  );
  return {
    rules,
    regimes: [...reader.regimes],
    usesClock,
    usedPrefixes: Object.fromEntries(reader.usedPrefixes),
  };
}

/** What a file in Jena's syntax includes, apart from the regimes. Those files may include others in turn. */
export function includedUrls(text: string): string[] {
  const includes = new JenaLexer(text).directives.filter(({ kind }) => kind === 'include');
  return [...new Set(includes.map(({ iri }) => iri))].filter((url) => !REGIMES.has(url.toLowerCase()));
}

class RuleReader {
  readonly usedPrefixes = new Map<string, string>();
  readonly regimes = new Set<EntailmentRegime>();
  private readonly builtins: Builtins;
  private readonly included = new Set<string>();

  constructor(private readonly options: ParseRulesOptions) {
    this.builtins = new Builtins(options.builtins);
  }

  readJena(text: string, warn: Warn | undefined): CompiledRule[] {
    const { tokens, directives } = new JenaLexer(text);
    const prefixes = new Prefixes(JENA_PREFIXES, this.options.prefixes ?? {}, this.usedPrefixes);
    for (const { kind, name, iri } of directives) if (kind === 'prefix') prefixes.declare(name, iri);
    const included = directives.flatMap((directive) =>
      directive.kind === 'include' ? this.include(directive, warn) : [],
    );
    const rules = new JenaParser(tokens, prefixes, this.options.base, this.options.maxNesting).parse();
    return [...included, ...this.compile(text, rules, prefixes, warn)];
  }

  readN3(text: string): CompiledRule[] {
    const prefixes = new Prefixes(
      { ...CORE_PREFIXES, ...N3_PREFIXES },
      this.options.prefixes ?? {},
      this.usedPrefixes,
    );
    const { base, maxNesting, scope } = this.options;
    const blankNodePrefix = scope === undefined ? undefined : `f${digest(scope)}_`;
    const rules = new N3Parser(text, prefixes, { base, maxNesting, blankNodePrefix }).parse();
    return this.compile(text, rules, prefixes, this.options.onWarning);
  }

  private compile(
    text: string,
    rules: readonly Rule[],
    known: Prefixes,
    warn: Warn | undefined,
  ): CompiledRule[] {
    const { syntax = 'jena', builtins = {} } = this.options;
    const prefixes = known.all();
    const compiled = rules.map((rule) => ({
      ...compileRule(rule, this.builtins),
      source: { position: rule.position, prefixes },
    }));
    if (warn) lintRules(text, rules, { syntax, custom: new Set(Object.keys(builtins)) }, warn);
    return compiled;
  }

  private include(directive: Directive, warn: Warn | undefined): readonly CompiledRule[] {
    const { iri: url, line, column } = directive;
    const regime = REGIMES.get(url.toLowerCase());
    if (regime) this.regimes.add(regime);
    if (regime || this.included.has(url)) return [];
    this.included.add(url);
    const { includes = {} } = this.options;
    if (!Object.hasOwn(includes, url)) {
      const advice = 'Put its rules in this file or in one of their own, or include RDFS or OWL.';
      throw new CorollaryError(
        'invalid',
        'missing-include',
        `<${url}> can't be included. ${advice}`,
        directive,
      );
    }
    try {
      const within: Warn = ({ code, detail, line: own = 1 }) =>
        warn?.({ code, detail: `In <${url}>, line ${own}: ${detail}`, line, column });
      return this.readJena(includes[url], warn && within);
    } catch (cause) {
      if (!(cause instanceof CorollaryError)) throw cause;
      throw new CorollaryError(cause.kind, cause.code, `In <${url}>: ${cause.message}`, {
        line,
        column,
        cause,
      });
    }
  }
}
