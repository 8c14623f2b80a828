import type { SparqlSource } from '#client';
import { sparqlText } from '#client/internal';
import type { Definition, RuleFile, Settings as DatasetSettings } from '#dataset';
import { allowListFetcher, CORE_PREFIXES, CorollaryError, QuadStore, type Fetcher } from '#rdf';
import { Reasoner, type CustomBuiltin } from '#rete';
import { parseQuery, parseUpdate, type Query, type Update } from '#sparql';
import { localDefinition, type Workspace } from '#transaction';
import { onTexts } from './builtins.js';
import { checkEngineOptions, SETTINGS } from './option-checks.js';
import type { EngineOptions, RuleOptions, Settings } from './options.js';

const FETCH_TIMEOUT_MS = 60_000;
const MAX_FETCHED_BYTES = 2 ** 31;

/** What an engine, its readers and its transactions share. */
export class State implements Workspace {
  readonly store = new QuadStore();
  readonly reasoner: Reasoner;
  readonly fetch: Fetcher;
  readonly builtins: Readonly<Record<string, CustomBuiltin>>;
  readonly base: string | undefined;
  /** As of the last commit. */
  definition: Definition;

  private readonly prefixes: Readonly<Record<string, string>>;
  private documentCount = 0;

  constructor(options: EngineOptions) {
    checkEngineOptions(options);
    const { prefixes, builtins = {}, fetchAllow = [], print = (line) => console.error(line) } = options;
    this.definition = localDefinition(options);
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

  newBlankNodePrefix(): string {
    return `doc${this.documentCount++}_`;
  }

  parseQuery(source: SparqlSource): Query {
    return parseQuery(sparqlText(source), { base: this.base, prefixes: this.prefixes });
  }

  parseUpdate(source: SparqlSource): Update {
    return parseUpdate(sparqlText(source), { base: this.base, prefixes: this.prefixes });
  }

  ruleFile(name: string, text: string, options: RuleOptions = {}): RuleFile {
    if (typeof text !== 'string')
      throw new CorollaryError(
        'invalid',
        'invalid-rules',
        'Give the rules as one string. Decode bytes, and join an array, first.',
      );
    const { syntax = /\.n3$/i.test(name) ? 'n3' : 'jena', includes } = options;
    return { text, syntax, includes, base: this.base, prefixes: this.prefixes, scope: name };
  }
}

/** The change that the given settings ask for. One that is given as `undefined` goes back to its default. */
export function settingsChange(given: Settings): Partial<DatasetSettings> {
  const defaults = Object.entries(localDefinition({}).settings).filter(
    ([name]) => SETTINGS.includes(name) && name in given,
  );
  return Object.fromEntries(defaults.map(([name, value]) => [name, given[name as keyof Settings] ?? value]));
}
