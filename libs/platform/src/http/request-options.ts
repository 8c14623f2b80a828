/**
 * Finds what a request says and its handler never looks at. A route declares nothing: a parameter or a header is
 * known to it if it asks for it.
 */
import { abridgeWarnings, asciiJson, unusedOptions, type Warning } from '#rdf';

/** With the other headers, this fits the 4 KB that proxies allow by default. */
const MAX_HEADER_BYTES = 3000;
/** More can only be a body that was taken for a form. */
const MAX_CHECKED = 100;

/** Ignoring one of these, or a misspelling of it, would make a change that the client did not mean. So that is refused. */
const DECISIVE_PARAMETERS = ['dryRun', 'ifRevision'];
const DECISIVE_IF_KNOWN = ['using-graph-uri', 'using-named-graph-uri'];
const DECISIVE_HEADERS = ['corollary-if-revision', 'corollary-dry-run', 'corollary-options'];
/** Those that mean something on another route. */
const FOREIGN_PARAMETERS = [
  'base',
  'skipInvalid',
  'graph',
  'default',
  'infer',
  'timeout',
  'rejections',
  'dryRun',
  'output',
  'default-graph-uri',
  'named-graph-uri',
  ...DECISIVE_IF_KNOWN,
];
const FOREIGN_HEADERS = ['if-match', ...DECISIVE_HEADERS];

/** Notes the names that are asked for. */
export class WatchedParameters extends URLSearchParams {
  constructor(
    entries: URLSearchParams | [string, string][],
    private readonly asked: Set<string>,
  ) {
    super(entries);
  }

  override get(name: string): string | null {
    this.asked.add(name);
    return super.get(name);
  }

  override getAll(name: string): string[] {
    this.asked.add(name);
    return super.getAll(name);
  }

  override has(name: string): boolean {
    this.asked.add(name);
    return super.has(name);
  }
}

export class RequestOptions {
  readonly askedParameters = new Set<string>();
  readonly askedHeaders = new Set<string>();
  /** These are ignored without a word. Browsers' libraries add `_` to get past caches. */
  readonly tolerated = new Set(['_']);

  /** With `isChange`, it throws for one that must not be ignored. */
  unusedParameters(parameters: URLSearchParams, isChange: boolean): Warning[] {
    const given = new Map<string, string>();
    for (const [name, value] of parameters)
      if (!this.tolerated.has(name) && given.size < MAX_CHECKED) given.set(name, value);
    if ([...given.keys()].every((name) => this.askedParameters.has(name))) return [];
    const known = [...this.askedParameters];
    const decisive = [...DECISIVE_PARAMETERS, ...DECISIVE_IF_KNOWN.filter((name) => known.includes(name))];
    const rules = {
      noun: 'parameter',
      known,
      foreign: FOREIGN_PARAMETERS,
      decisive: isChange ? decisive : [],
    };
    return unusedOptions([...given], rules);
  }

  unusedHeaders(headers: Readonly<Record<string, unknown>>, isChange: boolean): Warning[] {
    const isOption = (name: string): boolean =>
      name.startsWith('corollary') || (isChange && name === 'if-match');
    const given = Object.keys(headers).filter(isOption);
    if (given.length === 0) return [];
    const known = [...this.askedHeaders].filter(isOption);
    return unusedOptions(
      given.slice(0, MAX_CHECKED).map((name) => [name, headers[name]]),
      { noun: 'header', known, foreign: FOREIGN_HEADERS, decisive: isChange ? DECISIVE_HEADERS : [] },
    );
  }
}

export function warningsHeader(warnings: readonly Warning[]): string {
  return asciiJson(abridgeWarnings(warnings, MAX_HEADER_BYTES));
}
