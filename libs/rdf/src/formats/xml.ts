import { NAME_PART, NAME_START } from './grammar.js';

const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

/** Both escapes are those of Canonical XML. https://www.w3.org/TR/xml-c14n/#ProcessingModel */
export function escapeXmlText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}

export function escapeXmlAttribute(text: string): string {
  return text.replace(/[&<"\t\n\r]/g, (character) => REFERENCES[character]);
}

// eslint-disable-next-line no-control-regex -- XML 1.0 has no way to write these.
const NOT_IN_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;

export function fitsXml(text: string): boolean {
  return !NOT_IN_XML.test(text);
}

const NAME_CHARACTER = new RegExp(`^[${NAME_PART}.]`);
const FIRST_NAME_CHARACTER = new RegExp(`[${NAME_START}]`);

/** Splits an IRI before the longest XML name that ends it, which may be empty. */
export function splitAtXmlName(iri: string): { namespace: string; local: string } {
  const characters = Array.from(iri);
  const tail = characters
    .slice(characters.findLastIndex((found) => !NAME_CHARACTER.test(found)) + 1)
    .join('');
  const start = tail.search(FIRST_NAME_CHARACTER);
  const local = start < 0 ? '' : tail.slice(start);
  return { namespace: iri.slice(0, iri.length - local.length), local };
}
