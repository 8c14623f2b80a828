import type { SparqlSource } from '#client';
import { sparqlText } from '#client/internal';
import { allowListFetcher, CORE_PREFIXES, CorollaryError, QuadStore, type Fetcher, type Warn } from '#rdf';
import { parseRules, Reasoner, type CustomBuiltin, type RuleSet } from '#rete';
import { parseQuery, parseUpdate, type Query, type Update } from '#sparql';
import { onTexts } from './builtins.js';
import { checkEngineOptions } from './option-checks.js';
import type { EngineOptions, RuleOptions, Settings } from './options.js';

const FETCH_TIMEOUT_MS = 60_000;
const MAX_FETCHED_BYTES = 2 ** 31;

/** What an engine, its readers and its transactions share. */
export class State {
  readonly store = new QuadStore();
  readonly reasoner: Reasoner;
  readonly fetch: Fetcher;
  readonly base: string | undefined;
  /** As of the last commit. */
  settings: Settings;

  private readonly prefixes: Readonly<Record<string, string>>;
  private readonly builtins: Readonly<Record<string, CustomBuiltin>>;
  private documentCount = 0;

  constructor(options: EngineOptions) {
    checkEngineOptions(options);
    const { prefixes, builtins = {}, fetchAllow = [], print = (line) => console.error(line) } = options;
    this.settings = options;
    this.reasoner = new Reasoner(this.store, { print });
    this.fetch = allowListFetcher({
      allow: fetchAllow,
      timeoutMs: FETCH_TIMEOUT_MS,
      maxBytes: MAX_FETCHED_BYTES,
    });
    this.base = options.base;
    this.prefixes = { ...CORE_PREFIXES, ...prefixes };
    this.builtins = Object.fromEntries(Object.entries(builtins).map(([name, each]) => [name, onTexts(each)]));
  }

  /** Puts settings into effect in the open transaction. */
  apply({ regime = 'none', trivia, unionDefaultGraph = true }: Settings): void {
    this.reasoner.setRegime(regime, { trivia });
    this.store.setUnion(unionDefaultGraph);
  }

  newBlankNodePrefix(): string {
    return `doc${this.documentCount++}_`;
  }

  parseQuery(source: SparqlSource): Query {
    return parseQuery(sparqlText(source), { base: this.base, prefixes: this.prefixes });
  }

  parseUpdate(source: SparqlSource): Update {
    return parseUpdate(sparqlText(source), { base: this.base, prefixes: this.prefixes });
  }

  parseRules(name: string, text: string, onWarning: Warn, options: RuleOptions = {}): RuleSet {
    if (typeof text !== 'string')
      throw new CorollaryError(
        'invalid',
        'invalid-rules',
        'Give the rules as one string. Decode bytes, and join an array, first.',
      );
    const { syntax = /\.n3$/i.test(name) ? 'n3' : 'jena', includes } = options;
    const { base, prefixes, builtins } = this;
    return parseRules(text, { syntax, includes, base, prefixes, builtins, scope: name, onWarning });
  }
}
