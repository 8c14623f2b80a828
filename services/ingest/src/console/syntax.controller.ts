import { Controller, Inject, Param, Post } from '@nestjs/common';
import { problemOf, type Prefixes, type Problem } from '#dataset';
import { RegistryMirror } from '#events';
import { CONFIG, Exchange, Http, Requires, type Config } from '#platform';
import { CorollaryError } from '#rdf';

/** Parsing holds up the requests beside it. */
const MAX_LENGTH = 100_000;
/** A dataset always has one, and which one makes no difference to the syntax. */
const BASE = 'http://base/';

interface Reading {
  readonly base: string;
  readonly prefixes: Prefixes;
  readonly maxNesting: number;
}

// Ingest has no other use for the parsers, so it loads them only for someone who edits.
const PARSERS = new Map<string, (text: string, reading: Reading) => Promise<unknown>>([
  ['query', async (text, reading) => (await import('#sparql')).parseQuery(text, reading)],
  ['update', async (text, reading) => (await import('#sparql')).parseUpdate(text, reading)],
  ['jena', parseJena],
  ['n3', async (text, reading) => (await import('#rete')).parseRules(text, { ...reading, syntax: 'n3' })],
]);

/** Nothing is fetched: an included file counts as empty. */
async function parseJena(text: string, reading: Reading): Promise<unknown> {
  const { includedUrls, parseRules } = await import('#rete');
  const includes = Object.fromEntries(includedUrls(text).map((url) => [url, '']));
  return parseRules(text, { ...reading, includes });
}

/** Tells an editor where a text goes wrong, without running it. */
@Controller('$/syntax')
@Requires('read')
export class SyntaxController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly registry: RegistryMirror,
  ) {}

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
      await parse(text, { base: BASE, prefixes, maxNesting: this.config.maxNesting });
      return {};
    } catch (error) {
      if (!(error instanceof CorollaryError)) throw error;
      return { problem: problemOf(error) };
    }
  }
}
