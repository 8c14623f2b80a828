import type { RuleFile } from '#dataset';
import { CorollaryError, decodeText, isAbsoluteIri, parseMediaType } from '#rdf';
import { includedUrls } from '#rete';
import { within, type Write } from './write.js';

const MAX_INCLUDES = 100;

/** Adds all that the file's meaning depends on, so that no recovery needs the network. */
export async function completeRuleFile(write: Write, name: string, file: RuleFile): Promise<RuleFile> {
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
      const text = includes.get(url) ?? (await fetchText(write, url));
      includes.set(url, text);
      for (const nested of includedUrls(text).filter(isAbsoluteIri)) wanted.add(nested);
    });
  }
  return {
    base: write.base,
    ...(file.syntax === 'n3' && { scope: name }),
    ...file,
    ...(includes.size > 0 && { includes: Object.fromEntries(includes) }),
    prefixes: { ...(await write.workspace.registry.prefixes()), ...file.prefixes },
  };
}

async function fetchText({ workspace: { fetch, maxTextSize } }: Write, url: string): Promise<string> {
  const { ok, status, headers, body } = await fetch(url);
  if (!ok) {
    await body?.cancel();
    throw new CorollaryError('refused', 'fetch-failed', `Could not fetch it: the server answered ${status}.`);
  }
  const { charset } = parseMediaType(headers.get('content-type') ?? '').parameters;
  return decodeText(body ?? [], { charset, limits: { maxBytes: maxTextSize } });
}
