import type { RuleFile } from '#events/state';
import { CorollaryError, decodeText, isAbsoluteIri, parseMediaType, type Warn } from '#rdf';
import { emptyFileWarning, includedUrls, parseRules, type RuleSet } from '#rete';
import { within, type Transaction } from './transaction.js';

const MAX_INCLUDES = 100;

/** @param maxNesting Only for a new file: a stored one must open under any configuration. */
export function ruleSetOf({ text, ...meaning }: RuleFile, maxNesting?: number, onWarning?: Warn): RuleSet {
  return parseRules(text, { ...meaning, maxNesting, onWarning });
}

/** Adds all that the file's meaning depends on, so that no recovery needs the network. */
export async function completeRuleFile(
  transaction: Transaction,
  name: string,
  file: RuleFile,
  warn: Warn,
): Promise<RuleFile> {
  const includes = new Map(Object.entries(file.includes ?? {}));
  // The parser names an include that is no URL, with its line.
  const wanted = new Set(file.syntax === 'jena' ? includedUrls(file.text).filter(isAbsoluteIri) : []);
  for (const url of wanted) {
    if (wanted.size > MAX_INCLUDES) {
      throw new CorollaryError(
        'too-large',
        'too-many-includes',
        `A rule file may include ${MAX_INCLUDES} others at most.`,
      );
    }
    await within(`<${url}>`, async () => {
      const text = includes.get(url) ?? (await fetchText(transaction, url));
      includes.set(url, text);
      for (const nested of includedUrls(text).filter(isAbsoluteIri)) wanted.add(nested);
    });
  }
  const complete = {
    base: transaction.base,
    ...(file.syntax === 'n3' && { scope: name }),
    ...file,
    ...(includes.size > 0 && { includes: Object.fromEntries(includes) }),
  };
  const registered = await transaction.engine.registry.prefixes();
  const ruleSet = ruleSetOf(
    { ...complete, prefixes: { ...registered, ...file.prefixes } },
    transaction.engine.setup.limits.maxNesting,
    warn,
  );
  const emptiness = emptyFileWarning(name, ruleSet, transaction.definition.rules.has(name));
  if (emptiness) warn(emptiness);
  const { usedPrefixes } = ruleSet;
  return Object.keys(usedPrefixes).length === 0 ? complete : { ...complete, prefixes: usedPrefixes };
}

async function fetchText({ engine: { fetch, setup } }: Transaction, url: string): Promise<string> {
  const { ok, status, headers, body } = await fetch(url);
  if (!ok) {
    await body?.cancel();
    throw new CorollaryError('refused', 'fetch-failed', `Could not fetch it: the server answered ${status}.`);
  }
  const { charset } = parseMediaType(headers.get('content-type') ?? '').parameters;
  return decodeText(body ?? [], { charset, limits: { maxBytes: setup.maxTextSize } });
}
