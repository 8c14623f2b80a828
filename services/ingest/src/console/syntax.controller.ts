import { problemOf, RegistryMirror, type Prefixes, type Problem } from '#events';
import { Exchange, Http, Requires } from '#platform';
import { CorollaryError } from '#rdf';
import { Controller, Param, Post } from '@nestjs/common';

/** Parsing holds up the requests beside it. */
const MAX_LENGTH = 100_000;
/** A dataset always has one, and which one makes no difference to the syntax. */
const BASE = 'http://base/';

type Parser = (text: string, prefixes: Prefixes) => Promise<unknown>;

// Ingest has no other use for the parsers, so it loads them only for someone who edits.
const PARSERS = new Map<string, Parser>([
  ['query', async (text, prefixes) => (await import('#sparql')).parseQuery(text, { prefixes, base: BASE })],
  ['update', async (text, prefixes) => (await import('#sparql')).parseUpdate(text, { prefixes, base: BASE })],
  ['jena', (text, prefixes) => parseRules(text, prefixes, 'jena')],
  ['n3', (text, prefixes) => parseRules(text, prefixes, 'n3')],
]);

/** Nothing is fetched: an included file counts as empty. */
async function parseRules(text: string, prefixes: Prefixes, syntax: 'jena' | 'n3'): Promise<unknown> {
  const rete = await import('#rete');
  const includes = Object.fromEntries(
    (syntax === 'jena' ? rete.includedUrls(text) : []).map((url) => [url, '']),
  );
  return rete.parseRules(text, { syntax, prefixes, includes, base: BASE });
}

/** Tells an editor where a text goes wrong, without running it. */
@Controller('$/syntax')
@Requires('read')
export class SyntaxController {
  constructor(private readonly registry: RegistryMirror) {}

  @Post(':language')
  async check(
    @Http() exchange: Exchange,
    @Param('language') language: string,
  ): Promise<{ problem?: Problem }> {
    const parse = PARSERS.get(language);
    if (!parse) {
      const message = `The languages are ${[...PARSERS.keys()].join(', ')}.`;
      throw new CorollaryError('not-found', 'unknown-language', message);
    }
    const text = await exchange.text();
    if (text.length > MAX_LENGTH) {
      const message = `A text of over ${MAX_LENGTH} characters is not checked. Send it as a dry run.`;
      throw new CorollaryError('too-large', 'text-too-large', message);
    }
    const prefixes = await this.registry.prefixes();
    try {
      await parse(text, prefixes);
      return {};
    } catch (error) {
      if (!(error instanceof CorollaryError)) throw error;
      // Only a dataset knows which functions it has.
      return error.code === 'unknown-function' ? {} : { problem: problemOf(error) };
    }
  }
}
