/**
 * Puts values into SPARQL so that each is exactly one term, whatever it holds:
 * - a value is checked and escaped, and has a space on each side, so it joins no neighbouring token;
 * - it never lands inside a string, an IRI or a comment;
 * - a fragment leaves none of those open, so fragments nest.
 */
import { XSD } from '#rdf/portable';
import { shown, ValueError } from './errors.js';
import { checkedText, checkVariable, termOf, type Value } from './terms.js';

/** An array is its items with spaces between, as `VALUES` wants them. */
export type Parameter = Value | Sparql | readonly Parameter[];

/** Text, the result of the tag `sparql`, or a query builder. */
export type SparqlSource = string | Sparql | { build(): string };

/** SPARQL whose values are all escaped. */
export class Sparql {
  readonly #text: string;

  /** @internal */
  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

/** The tokens that can hold a `?`, a `#` or a quote. https://www.w3.org/TR/sparql11-query/#terminals */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>#[^\r\n]*)`,
    String.raw`"""(?:[^"\\]|\\[^]|"(?!""))*"""|'''(?:[^'\\]|\\[^]|'(?!''))*'''`,
    String.raw`(?!""")"(?:[^"\\\r\n]|\\.)*"|(?!''')'(?:[^'\\\r\n]|\\.)*'`,
    String.raw`(?<unclosed>["'])`,
    String.raw`<[^\x00-\x20<>"{}|^\x60]*>`,
    String.raw`\\.`,
    String.raw`[?$](?<variable>[\p{L}\p{N}\p{M}_\u00b7\u203f\u2040]+)`,
  ].join('|'),
  'gu',
);

function valueText(value: Value): string {
  const term = termOf(value);
  if (term.termType === 'Variable') return `?${checkVariable(term.value)}`;
  if (term.termType === 'DefaultGraph')
    throw new ValueError('invalid-value', 'SPARQL has no term for the default graph. Leave out GRAPH.');
  const text = checkedText(term);
  // A plain `_:label` would be a variable in a pattern, and a new node in a template.
  if (term.termType === 'BlankNode') return `<${text}>`;
  if (term.termType !== 'Literal') return text;
  // LIMIT and OFFSET take no other form.
  if (term.datatype.value === `${XSD}integer` && /^\d+$/.test(term.value)) return term.value;
  // Some servers expand \u before they parse, even after another backslash.
  return text.replace(/\\\\([uU]?)/g, (found, letter: string) =>
    letter ? `\\\\\\u00${letter.charCodeAt(0).toString(16)}` : found,
  );
}

function parameterText(parameter: Parameter): string {
  if (parameter instanceof Sparql) return parameter.toString();
  if (Array.isArray(parameter)) return (parameter as readonly Parameter[]).map(parameterText).join(' ');
  return valueText(parameter as Value);
}

function misplaced(place: string, before: string): ValueError {
  const advice = 'A value is a whole term: build the string or the IRI first, and pass that.';
  return new ValueError(
    'misplaced-value',
    `The value after ${shown(before.slice(-40))} is inside ${place}. ${advice}`,
  );
}

/** What the text leaves open at its end. */
function openToken(text: string): 'a string' | 'a comment' | undefined {
  for (const { 0: token, index, groups } of text.matchAll(TOKEN)) {
    if (groups?.unclosed) return 'a string';
    if (groups?.comment && index + token.length === text.length) return 'a comment';
  }
  return undefined;
}

/** A template tag. Backslashes in the template mean what they do in SPARQL. */
export function sparql({ raw }: TemplateStringsArray, ...parameters: readonly Parameter[]): Sparql {
  let text = '';
  for (const [index, parameter] of parameters.entries()) {
    const before = raw[index];
    const isInIri = /<[^\s<>]*$/.test(before) && /^[^\s<>]*>/.test(raw.slice(index + 1).join(''));
    const place = isInIri ? 'an IRI' : openToken(before);
    if (place) throw misplaced(place, before);
    text += `${before} ${parameterText(parameter)} `;
  }
  const last = raw[parameters.length];
  const open = openToken(last);
  if (open === 'a string')
    throw new ValueError('unclosed-string', `A string is not closed in ${shown(last.trim())}.`);
  return new Sparql(text + last + (open ? '\n' : ''));
}

/** The items with a fragment between them, such as a comma for `IN`. */
export function joinSparql(items: readonly Parameter[], separator: Sparql): Sparql {
  return new Sparql(items.map(parameterText).join(` ${parameterText(separator)} `));
}

/** The text to send, with each variable of `parameters` replaced by its value. */
export function sparqlText(
  source: SparqlSource,
  parameters: Readonly<Record<string, Parameter>> = {},
): string {
  const text = typeof source === 'object' && 'build' in source ? source.build() : source.toString();
  const unused = new Set(Object.keys(parameters));
  if (unused.size === 0) return text;
  let bound = '';
  let end = 0;
  for (const { 0: token, index, groups } of text.matchAll(TOKEN)) {
    if (groups?.unclosed)
      throw new ValueError('unclosed-string', `A string is not closed in ${shown(text.slice(index))}.`);
    const name = groups?.variable;
    if (name === undefined || !Object.hasOwn(parameters, name)) continue;
    unused.delete(name);
    bound += `${text.slice(end, index)} ${parameterText(parameters[name])} `;
    end = index + token.length;
  }
  for (const name of unused)
    throw new ValueError(
      'unknown-parameter',
      `The text has no variable ?${name} for that parameter to replace.`,
    );
  return bound + text.slice(end);
}
