// Makes RDF/JS terms, and is the one place where a term becomes text that is sent.
import { isAbsoluteIri, isBlankLabel, isLanguageTag, quadLine, termText, XSD } from '#rdf/portable';
import type * as RdfJs from '@rdfjs/types';
import { DataFactory } from 'n3';
import { shown, ValueError } from './errors.js';
import { randomId } from './random-id.js';

/** What can stand for a term. A string is a literal, never an IRI. */
export type Value = RdfJs.Term | string | number | bigint | boolean | Date;

const LONE_SURROGATE = /\p{Surrogate}/u;

export function checkText(text: string): string {
  if (!LONE_SURROGATE.test(text)) return text;
  throw new ValueError(
    'invalid-text',
    `${shown(text)} holds half of a surrogate pair, which is no character.`,
  );
}

function checkIri<Iri extends string>(iri: Iri): Iri {
  if (typeof iri === 'string' && isAbsoluteIri(checkText(iri))) return iri;
  const advice = 'Give it a scheme, and percent-encode spaces and any of <>"{}|^`\\.';
  throw new ValueError('invalid-iri', `${shown(iri)} is not an absolute IRI. ${advice}`);
}

function checkLanguage(language: string): string {
  if (isLanguageTag(language)) return language;
  throw new ValueError('invalid-language', `${shown(language)} is not a language tag, such as en or en-GB.`);
}

function checkLabel(label: string): string {
  if (isBlankLabel(checkText(label))) return label;
  throw new ValueError('invalid-label', `${shown(label)} can't label a blank node. Use letters and digits.`);
}

export function namedNode<Iri extends string = string>(iri: Iri): RdfJs.NamedNode<Iri> {
  return DataFactory.namedNode(checkIri(iri));
}

/** Without a label, the node is unlike any that another program makes. */
export function blankNode(label = `b${randomId()}`): RdfJs.BlankNode {
  return DataFactory.blankNode(checkLabel(label));
}

export function literal(text: string, languageOrDatatype?: string | RdfJs.NamedNode): RdfJs.Literal {
  if (!languageOrDatatype) return DataFactory.literal(text);
  if (typeof languageOrDatatype === 'string')
    return DataFactory.literal(text, checkLanguage(languageOrDatatype));
  return DataFactory.literal(text, namedNode(languageOrDatatype.value));
}

export function variable(name: string): RdfJs.Variable {
  return DataFactory.variable(checkVariable(name));
}

export function checkVariable(name: string): string {
  if (isBlankLabel(checkText(name)) && !/[.-]/.test(name)) return name;
  throw new ValueError(
    'invalid-variable',
    `${shown(name)} can't name a variable. Use letters, digits and _.`,
  );
}

export function quad(
  subject: RdfJs.Quad_Subject,
  predicate: RdfJs.Quad_Predicate,
  object: Value,
  graph?: RdfJs.Quad_Graph,
): RdfJs.Quad {
  return DataFactory.quad(subject, predicate, termOf(object) as RdfJs.Quad_Object, graph);
}

/** For libraries that take an RDF/JS factory. */
export const factory: RdfJs.DataFactory = {
  ...(DataFactory as RdfJs.DataFactory),
  namedNode,
  blankNode,
  literal,
  variable,
};

/** `ex.name` and `ex['has-part']` are IRIs that start with the base. List the names to have typos caught. */
export function namespace<Name extends string = string>(
  base: string,
): Readonly<Record<Name, RdfJs.NamedNode>> {
  return new Proxy({} as Record<Name, RdfJs.NamedNode>, {
    get: (_target, name) => (typeof name === 'string' ? namedNode(base + name) : undefined),
  });
}

/** Parsed JSON has no methods, so a request's body can't pass for a term. */
export function isTerm(value: unknown): value is RdfJs.Term {
  const { termType, equals } = (value ?? {}) as Partial<RdfJs.Term>;
  return typeof termType === 'string' && typeof equals === 'function';
}

export function xsdLiteral(lexical: string, type: string): RdfJs.Literal {
  return DataFactory.literal(lexical, DataFactory.namedNode(XSD + type));
}

export function doubleLiteral(value: number): RdfJs.Literal {
  return xsdLiteral(Object.is(value, -0) ? '-0' : String(value).replace('Infinity', 'INF'), 'double');
}

export function termOf(value: Value): RdfJs.Term {
  if (isTerm(value)) return value;
  if (typeof value === 'string') return DataFactory.literal(value);
  if (typeof value === 'boolean') return xsdLiteral(String(value), 'boolean');
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return xsdLiteral(String(value), 'integer');
  if (typeof value === 'number') return doubleLiteral(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    // JavaScript pads a year outside 0 to 9999 to six digits, and gives it a sign.
    return xsdLiteral(value.toISOString().replace(/^(?:\+|(-))0{0,2}/, '$1'), 'dateTime');
  }
  const advice = 'Give an RDF/JS term, a string, a number, a bigint, a boolean or a Date.';
  throw new ValueError('invalid-value', `No term stands for ${shown(value)}. ${advice}`);
}

/** A term as in N-Triples. It may come from any factory, so each part of it is checked. */
export function checkedText(term: RdfJs.Term): string {
  if (term.termType === 'NamedNode') checkIri(term.value);
  if (term.termType === 'BlankNode') checkLabel(term.value);
  if (term.termType === 'Literal') {
    checkText(term.value);
    if (term.language) checkLanguage(term.language);
    else checkIri(term.datatype.value);
  }
  return termText(term);
}

export function checkedLine({ subject, predicate, object, graph }: RdfJs.BaseQuad): string {
  return quadLine([checkedText(subject), checkedText(predicate), checkedText(object), checkedText(graph)]);
}

/** An IRI where an option takes it as a string or as a term. */
export function iriOption(iri: string | RdfJs.NamedNode): string {
  return checkIri(typeof iri === 'string' ? iri : iri.value);
}

export function inGraph({ subject, predicate, object }: RdfJs.Quad, graph?: RdfJs.Quad_Graph): RdfJs.Quad {
  return quad(subject, predicate, object, graph);
}
