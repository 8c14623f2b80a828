/** The terminals that the RDF syntaxes share. https://www.w3.org/TR/turtle/#terminals */
import { literalOf, RDF, XSD, type TermText } from '../terms.js';

const LETTERS =
  String.raw`A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f` +
  String.raw`\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\udc00-\udfff\ud800-\udb7f`;

/**
 * The insides of character classes, over UTF-16 code units. With the `u` flag, the matcher would need stack for
 * each character, and a very long name would overflow it.
 */
export const NAME_START = `${LETTERS}_`;
export const NAME_PART = String.raw`\u0300-\u036f${NAME_START}0-9\u00b7\u203f\u2040\-`;

export const BLANK_LABEL = `[${NAME_START}0-9](?:[${NAME_PART}.]*[${NAME_PART}])?`;
export const ABSOLUTE_IRI = '[A-Za-z][A-Za-z0-9+.-]*:[^\\x00- <>"{}|^`\\\\]*';
/** A literal without escapes, as `TermText` spells it. */
export const CANONICAL_LITERAL =
  String.raw`"[^\x00-\x1f"\\\x7f]*"` +
  String.raw`(?:@[a-z]+(?:-[a-z0-9]+){0,8}|\^\^<${ABSOLUTE_IRI}>(?<!#(?:string|langString)>))?`;

function matcher(pattern: string): (text: string) => boolean {
  const whole = new RegExp(`^(?:${pattern})$`);
  return (text) => whole.test(text);
}

export const isBlankLabel = matcher(BLANK_LABEL);
export const isPrefixName = matcher(`|[${LETTERS}](?:[${NAME_PART}.]*[${NAME_PART}])?`);
/** An XML name with no colon. */
export const isNcName = matcher(`[${NAME_START}][${NAME_PART}.]*`);

const WHOLE_IRI = new RegExp(`^${ABSOLUTE_IRI}$`);

/** Whether the text has a scheme, and none of the characters that no syntax lets into an IRI. */
export function isAbsoluteIri(text: string): boolean {
  return WHOLE_IRI.test(text);
}

/** Whether the IRI can follow `^^`. Only a language tag gives `rdf:langString`. */
export function isDatatypeIri(text: string): boolean {
  return isAbsoluteIri(text) && text !== `${RDF}langString`;
}

export function isLanguageTag(text: string): boolean {
  return /^[a-z]+(?:-[a-z0-9-]+)?$/i.test(text) && !/--|-$/.test(text);
}

/** A number or a boolean as Turtle writes it, without quotes. Nothing for any other literal. */
export function bareLiteral(term: TermText): string | undefined {
  const { lexical, datatype } = literalOf(term);
  const type = bareLiteralType(lexical);
  return type && datatype === XSD + type ? lexical : undefined;
}

/** The XSD type of a number or boolean that is written without quotes, if the text is one. */
export function bareLiteralType(text: string): string | undefined {
  if (/^[+-]?\d+$/.test(text)) return 'integer';
  if (/^[+-]?\d*\.\d+$/.test(text)) return 'decimal';
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+$/.test(text)) return 'double';
  return text === 'true' || text === 'false' ? 'boolean' : undefined;
}
