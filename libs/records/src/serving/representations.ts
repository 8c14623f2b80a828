import { Inject, Injectable } from '@nestjs/common';
import {
  CONFIG,
  documentLimits,
  flag,
  RdfOutput,
  requestedContext,
  single,
  type Config,
  type Exchange,
  type Payload,
} from '#platform';
import {
  CorollaryError,
  formatOfMediaType,
  iriTerm,
  isBlank,
  negotiate,
  quadLine,
  RDF_FORMATS,
  readRdf,
  writeRdf,
  type ByteSource,
  type JsonObject,
  type RdfFormat,
  type TextQuad,
} from '#rdf';
import type { Version } from '../storage/tables.js';
import type { Addresses } from './addresses.js';
import { withPrefixedIds } from './documents.js';

/** A record or a version of one, or with `part`, a node inside it. */
export interface Found extends Pick<Version, 'recordId' | 'checksum' | 'document' | 'time'> {
  readonly part?: JsonObject;
}

const JSON_TYPE = 'application/json';
const JSON_LD = RDF_FORMATS.jsonld.mediaType;

const TYPE_OF_NAME = new Map(
  Object.entries({
    'json-ld': JSON_LD,
    jsonld: JSON_LD,
    json: JSON_TYPE,
    nt: 'application/n-triples',
    nt11: 'application/n-triples',
    turtle: 'text/turtle',
    ttl: 'text/turtle',
    n3: 'text/n3',
    xml: 'application/rdf+xml',
    nquads: 'application/n-quads',
    trig: 'application/trig',
  }),
);
/** LOD Gateway's spelling. */
const NTRIPLES_ALIAS = 'application/ntriples';
const OFFERED = [...new Set(TYPE_OF_NAME.values()), NTRIPLES_ALIAS];

function wantedType(exchange: Exchange, offered: readonly string[]): string {
  const name = single(exchange.query, 'format');
  const type =
    name === undefined
      ? (negotiate(exchange.header('accept'), offered) ?? offered[0])
      : TYPE_OF_NAME.get(name.toLowerCase());
  if (type !== undefined) return type === NTRIPLES_ALIAS ? RDF_FORMATS.ntriples.mediaType : type;
  const message = `A record can't be written as ${JSON.stringify(name)}. Use one of ${[...TYPE_OF_NAME.keys()].join(', ')}.`;
  throw new CorollaryError('invalid', 'unknown-output', message);
}

/** Sends a record in the form that a request asks for. */
@Injectable()
export class Representations {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly output: RdfOutput,
  ) {}

  /** @param withDeductions Gives a record's graph, with what was deduced of it, as N-Triples. */
  async send(
    exchange: Exchange,
    addresses: Addresses,
    found: Found,
    withDeductions: (iri: string) => Promise<ByteSource>,
  ): Promise<Payload | undefined> {
    const { recordId, checksum, document, part, time } = found;
    const context = (JSON.parse(document) as Partial<JsonObject>)['@context'];
    const type = wantedType(exchange, context === undefined || part ? [JSON_TYPE, ...OFFERED] : OFFERED);
    const format: RdfFormat = formatOfMediaType(type) ?? 'jsonld';
    if (context === undefined && format !== 'jsonld') {
      const message =
        'This record is plain JSON, with no @context, so it has no triples. Ask for application/json.';
      throw new CorollaryError('not-acceptable', 'record-has-no-graph', message);
    }
    const infer = flag(exchange.query, 'infer', false) && context !== undefined;
    if (infer && part)
      throw new CorollaryError(
        'invalid',
        'invalid-parameter',
        `infer=true is for a whole record. Ask ${addresses.record(recordId)}.`,
      );
    exchange.setHeader('Link', addresses.links(recordId)).vary('JsonLdContext');
    // Deductions change while the document stays the same.
    if (!infer) {
      exchange
        .setHeader('Last-Modified', time.toUTCString())
        .setHeader('Memento-Datetime', time.toUTCString());
      if (exchange.isNotModified(checksum)) return void exchange.vary('Accept');
    }
    const served = flag(exchange.query, 'force-plain-text', false)
      ? 'text/plain'
      : context === undefined
        ? JSON_TYPE
        : type;
    const contentType = served.startsWith('text/') ? `${served}; charset=utf-8` : served;
    if (context === undefined || (format === 'jsonld' && !infer && requestedContext(exchange) === undefined))
      return exchange.send(contentType, [
        part ? JSON.stringify(part) : withPrefixedIds(document, addresses.base),
      ]);

    const iri = addresses.iri(recordId);
    const text = part ? JSON.stringify({ '@context': context, ...part }) : document;
    let triples =
      infer && addresses.baseGraph === undefined ? [] : await this.triplesOf(text, addresses.base);
    if (infer) {
      // The record's graph lacks the triples of the base graph, which have no blank nodes.
      triples = triples.filter(([subject, , object]) => !isBlank(subject) && !isBlank(object));
      const reading = { format: 'ntriples', limits: documentLimits(this.config) } as const;
      await readRdf(await withDeductions(iri), reading, (...quad) => triples.push(quad));
    }
    const graph = format === 'nquads' || format === 'trig' ? iriTerm(iri) : '';
    const quads = [...new Map(triples.map((triple) => [quadLine(triple), triple])).values()].map(
      ([subject, predicate, object]): TextQuad => [subject, predicate, object, graph],
    );
    return exchange.send(
      contentType,
      writeRdf([quads], await this.output.options(exchange, format, { context })),
    );
  }

  private async triplesOf(text: string, base: string): Promise<TextQuad[]> {
    const triples: TextQuad[] = [];
    const options = {
      base,
      blankNodePrefix: 'b',
      fetch: this.output.fetchContext,
      limits: documentLimits(this.config),
    };
    await readRdf([Buffer.from(text)], { ...options, format: 'jsonld' }, (subject, predicate, object) =>
      triples.push([subject, predicate, object, '']),
    );
    return triples;
  }
}
