import { CorollaryError } from '../../errors.js';
import { RDF, XSD, type TermText } from '../../terms.js';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../../vocabulary.js';
import { isAbsoluteIri, isLanguageTag } from '../grammar.js';
import { doubtingOnFailure } from '../jsonld-caches.js';
import { foldNests } from '../jsonld-nests.js';
import { expandJsonLd } from '../jsonld-processor.js';
import { canonicalJson, isJsonObject, parseJson, type Json, type JsonObject } from '../text/json.js';
import { Losses } from './jsonld-losses.js';
import type { QuadSink, ReadOptions } from './options.js';
import { syntaxError } from './syntax-errors.js';
import type { TermMaker } from './term-maker.js';

export async function readJsonLd(
  text: string,
  options: ReadOptions,
  terms: TermMaker,
  sink: QuadSink,
): Promise<void> {
  const document = parseJson(text, terms.limits);
  if (typeof document !== 'object' || document === null) {
    throw syntaxError('A JSON-LD document is an object or an array.', { line: 1 });
  }
  if (isJsonObject(document) && isJsonObject(document['@context']) && '@context' in document['@context']) {
    throw malformed('keyword redefinition', 'a context has a @context of its own. Leave out one of the two');
  }
  const losses = options.onWarning && new Losses(text, options.onWarning);
  const walker = new ExpandedWalker(terms, sink, options.base !== undefined, losses);
  await doubtingOnFailure(options.fetch, async (fetch) => {
    for (const node of await expandJsonLd(document, { ...options, fetch }, losses?.onEvent))
      walker.node(node, '');
    const refusal = walker.hasEmitted ? undefined : losses?.refusal();
    if (refusal) throw refusal;
  });
  if (options.onPrefix && isJsonObject(document)) reportPrefixes(document['@context'], options.onPrefix);
}

/** For the faults that the library lets pass. */
function malformed(code: string, reason: string): CorollaryError {
  return new CorollaryError('invalid', 'bad-jsonld', `This is not valid JSON-LD (${code}): ${reason}.`);
}

function reportPrefixes(context: Json, onPrefix: (prefix: string, iri: string) => void): void {
  for (const [term, iri] of [context]
    .flat()
    .filter(isJsonObject)
    .flatMap(Object.entries<Json>)) {
    if (typeof iri === 'string' && !term.startsWith('@') && /[/#]$/.test(iri)) onPrefix(term, iri);
  }
}

/** A term, or nothing where JSON-LD drops one that is not well-formed, along with the statements that use it. */
type Term = TermText | undefined;

/**
 * Gives the quads of an expanded document. https://www.w3.org/TR/json-ld11-api/#deserialize-json-ld-to-rdf-algorithm
 *
 * The library's own conversion renames blank nodes, respells doubles that were written as strings, and takes
 * quadratic time in the number of a property's values.
 */
class ExpandedWalker {
  hasEmitted = false;

  constructor(
    private readonly terms: TermMaker,
    private readonly sink: QuadSink,
    private readonly hasBase: boolean,
    private readonly losses: Losses | undefined,
  ) {}

  node(expanded: JsonObject, graph: Term): Term {
    const node = foldNests(expanded);
    const subject = '@id' in node ? this.resource(node['@id']) : this.terms.anonymousBlank();
    for (const [key, value] of Object.entries(node)) {
      const values = value as JsonObject[];
      if (key === '@type') {
        for (const type of [value].flat()) this.emit(subject, RDF_TYPE, this.resource(type), graph);
      } else if (key === '@graph' || key === '@included') {
        for (const inner of values) if (isNode(inner)) this.node(inner, key === '@graph' ? subject : graph);
      } else if (key === '@reverse') {
        for (const [property, sources] of Object.entries(value as Record<string, JsonObject[]>)) {
          for (const source of sources)
            this.emit(this.node(source, graph), this.predicate(property), subject, graph);
        }
      } else if (!key.startsWith('@')) {
        const predicate = this.predicate(key);
        const kept = subject !== undefined && predicate !== undefined;
        for (const item of values) this.emit(subject, predicate, this.object(item, graph, kept), graph);
      } else if (key !== '@id' && key !== '@index') this.losses?.keyword(key);
    }
    return subject;
  }

  /** @param kept Whether the statement that has this object stands. Nodes inside it are described either way. */
  private object(item: JsonObject, graph: Term, kept: boolean): Term {
    if (isNode(item)) return this.node(item, graph);
    if ('@value' in item) return this.literal(item);
    const members = (item['@list'] as JsonObject[]).map((member) => this.object(member, graph, kept));
    if (!kept) return undefined;
    const cells = [...members.map(() => this.terms.anonymousBlank()), RDF_NIL];
    members.forEach((member, index) => {
      this.emit(cells[index], RDF_FIRST, member, graph);
      this.emit(cells[index], RDF_REST, cells[index + 1], graph);
    });
    return cells[0];
  }

  private literal(item: JsonObject): Term {
    const value = item['@value'];
    const { '@type': type, '@language': language } = item as Partial<Record<string, string>>;
    if (Array.isArray(item['@type']))
      throw malformed('invalid typed value', 'a value has several types. Give it one');
    if (type === '@json') return this.terms.typed(canonicalJson(value), `${RDF}JSON`);
    if (type !== undefined && !isWellFormed(type)) {
      this.losses?.iri(type);
      return undefined;
    }
    if ('@direction' in item) this.losses?.direction();
    if (typeof value === 'boolean') return this.terms.typed(String(value), type ?? `${XSD}boolean`);
    if (typeof value === 'number') {
      return Number.isInteger(value) && Math.abs(value) < 1e21 && type !== `${XSD}double`
        ? this.terms.typed(value.toFixed(0), type ?? `${XSD}integer`)
        : this.terms.typed(doubleText(value), type ?? `${XSD}double`);
    }
    if (language === undefined) return this.terms.typed(value as string, type ?? `${XSD}string`);
    if (isLanguageTag(language)) return this.terms.tagged(value as string, language);
    this.losses?.language(language);
    return undefined;
  }

  private resource(id: Json): Term {
    if (typeof id !== 'string') {
      this.losses?.iri(id);
      return undefined;
    }
    if (id.startsWith('_:')) return this.terms.labelledBlank(id.slice(2));
    // An id that is relative only for want of a base is an error, as in the other formats.
    const wantsBase = !this.hasBase && !isAbsoluteIri(id) && isAbsoluteIri(`scheme:${id}`);
    if (isWellFormed(id) || wantsBase) return this.terms.iri(id);
    this.losses?.iri(id);
    return undefined;
  }

  private predicate(property: string): Term {
    if (isWellFormed(property)) return this.terms.iri(property);
    this.losses?.property(property);
    return undefined;
  }

  private emit(subject: Term, predicate: Term, object: Term, graph: Term): void {
    if (!subject || !predicate || !object || graph === undefined) return;
    this.hasEmitted = true;
    this.sink(subject, predicate, object, graph);
  }
}

function isNode(item: JsonObject): boolean {
  return !('@value' in item || '@list' in item);
}

function isWellFormed(iri: string): boolean {
  return isAbsoluteIri(iri) && iri.indexOf('#') === iri.lastIndexOf('#');
}

/** https://www.w3.org/TR/json-ld11-api/#data-round-tripping */
function doubleText(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? 'INF' : '-INF';
  return value.toExponential(15).replace(/(\d)0*e\+?/, '$1E');
}
