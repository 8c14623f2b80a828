/** What a JSON-LD document says and its triples don't. The standard drops all this without a word. */
import { CorollaryError, type Position } from '../../errors.js';
import { isMisspelling } from '../../spelling.js';
import { quoted, type Warn } from '../../warnings.js';
import type { JsonLdEvent } from '../jsonld-processor.js';
import { isJsonObject, type Json } from '../text/json.js';
import { scanJson } from '../text/json-scan.js';

const KEYWORDS = ['@context', '@id', '@type', '@graph', '@value', '@language', '@list', '@set', '@reverse'];
const NAMED_IN_REFUSAL = 5;
const CONTEXT_ADVICE =
  'Define it in the "@context", or set "@vocab" there. Mapping it to null drops it quietly.';

export class Losses {
  /** Why the first statement was dropped. */
  private firstCause: string | undefined;
  private readonly unmappedKeys = new Set<string>();
  private readonly keyPlaces: ReadonlyMap<string, Position>;

  constructor(
    text: string,
    private readonly warn: Warn,
  ) {
    this.keyPlaces = scanJson(text, warn);
  }

  /** Hears what expansion drops. A `null` is no loss, since it says that there is no value. */
  readonly onEvent = ({ code, details }: JsonLdEvent): void => {
    const { property, expandedProperty, value } = details;
    if (code === 'invalid property' && property !== undefined) this.key(property, expandedProperty ?? null);
    else if (code === 'object with only @id' && isJsonObject(value)) {
      const detail = `The node ${shown(value['@id'])} has no property that reads, so no triple describes it. Give it a property or a "@type".`;
      this.warn({ code: 'empty-node', detail });
    } else if (code === 'free-floating scalar' || code.startsWith('object with only')) {
      const detail = `The value ${shown(value)} was dropped: it belongs to no property, or has no "@value". Make it the value of a node's property.`;
      this.lose('dropped-value', detail);
    }
  };

  iri(iri: Json): void {
    const detail =
      typeof iri === 'string'
        ? `${quoted(iri)} is not a well-formed absolute IRI, so the statements with it were dropped. Give it a scheme or a base, and percent-encode spaces and any of <>"{}|^\`\\.`
        : 'An "@id" or "@type" stands for no IRI, so the statements with it were dropped. Give it one that does not begin with "@".';
    this.lose('dropped-iri', detail);
  }

  property(property: string): void {
    if (!property.startsWith('_:')) return this.iri(property);
    const detail = `The property ${quoted(property)} is a blank node, which RDF does not allow, so its statements were dropped. Map it to an IRI.`;
    this.lose('dropped-key', detail);
  }

  keyword(keyword: string): void {
    const detail = `The key ${quoted(keyword)} means nothing in a node, and was dropped. Move it to the "@context", or beside a "@value".`;
    this.lose('dropped-key', detail, this.keyPlaces.get(keyword));
  }

  language(tag: string): void {
    const detail = `${quoted(tag)} is not a language tag, so the texts that have it were dropped. Write one such as "en" or "en-GB".`;
    this.lose('dropped-language', detail);
  }

  direction(): void {
    const detail =
      'A text is stored without its "@direction". State that in a property of its own if it matters.';
    this.warn({ code: 'dropped-direction', detail, ...this.keyPlaces.get('@direction') });
  }

  /** For a document that gave no triple. Nothing if it stated none. */
  refusal(): CorollaryError | undefined {
    if (this.firstCause === undefined) return undefined;
    const keys = [...this.unmappedKeys];
    const named =
      keys.slice(0, NAMED_IN_REFUSAL).map(quoted).join(', ') + (keys.length > NAMED_IN_REFUSAL ? ', …' : '');
    const cause =
      keys.length === 0
        ? this.firstCause
        : `No "@context" gives a meaning to ${named}. Add one, such as "@context": {"@vocab": "https://example.org/"}.`;
    return new CorollaryError('invalid', 'no-triples', `This JSON-LD reads as no triples. ${cause}`);
  }

  private key(key: string, expanded: string | null): void {
    const isKeywordLike = key.startsWith('@');
    if (expanded === null && !isKeywordLike) return;
    const keyword = KEYWORDS.find((known) =>
      isKeywordLike ? isMisspelling(key, known) : known === `@${key}`,
    );
    const isUnmapped = expanded === key && !isKeywordLike;
    if (isUnmapped) this.unmappedKeys.add(key);
    const reason =
      isUnmapped || isKeywordLike
        ? `it stands for no IRI. ${keyword === undefined ? CONTEXT_ADVICE : `Did you mean "${keyword}"?`}`
        : `${shown(expanded)} is not a well-formed absolute IRI. Map the key to one in the "@context".`;
    this.lose('dropped-key', `The key ${quoted(key)} was dropped, since ${reason}`, this.keyPlaces.get(key));
  }

  private lose(code: string, detail: string, place?: Position): void {
    this.firstCause ??= detail;
    this.warn({ code, detail, ...place });
  }
}

function shown(value: Json | undefined): string {
  return typeof value === 'string' ? quoted(value) : JSON.stringify(value ?? null).slice(0, 100);
}
