import { Controller, Get } from '@nestjs/common';
import { Exchange, Http, single, type Payload } from '#platform';
import { CorollaryError, negotiate } from '#rdf';
import knownPrefixes from '@zazuko/prefixes';
import type { Vocabulary } from '../registry/model.js';
import { Registry } from '../registry/registry.js';

const KNOWN = Object.entries<string>(knownPrefixes).map(([prefix, namespace]) => ({ prefix, namespace }));

@Controller('$/prefixes')
export class PrefixesController {
  constructor(private readonly registry: Registry) {}

  @Get()
  async prefixes(@Http() exchange: Exchange): Promise<Vocabulary | Payload> {
    const registered = await this.registry.list();
    const iri = single(exchange.query, 'iri');
    if (iri !== undefined) return vocabularyOf(iri, registered);
    if (negotiate(exchange.header('accept'), ['application/json', 'text/plain']) === 'text/plain') {
      const lines = registered.map(({ prefix, namespace }) => `PREFIX ${prefix}: <${namespace}>\n`);
      return exchange.send('text/plain; charset=utf-8', lines);
    }
    const byPrefix = Object.fromEntries(registered.map(({ prefix, namespace }) => [prefix, namespace]));
    return exchange.send('application/json', [JSON.stringify(byPrefix)]);
  }
}

function vocabularyOf(iri: string, registered: readonly Vocabulary[]): Vocabulary {
  // A known prefix that is registered for something else would mislead.
  const known = KNOWN.filter(({ prefix }) => !registered.some((held) => held.prefix === prefix));
  const found = longestMatch(iri, registered) ?? longestMatch(iri, known);
  if (found) return { prefix: found.prefix, namespace: found.namespace };
  const message = `No registered or well-known namespace begins <${iri}>. Register one, and write a # in the query as %23.`;
  throw new CorollaryError('not-found', 'unknown-namespace', message);
}

function longestMatch(iri: string, vocabularies: readonly Vocabulary[]): Vocabulary | undefined {
  const matches = vocabularies.filter(({ namespace }) => iri.startsWith(namespace));
  return matches.sort((a, b) => b.namespace.length - a.namespace.length).at(0);
}
