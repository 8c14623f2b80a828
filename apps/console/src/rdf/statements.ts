import { isBlank, type TermText } from '#rdf/portable';

export type Triple = readonly [TermText, TermText, TermText];

export interface Piece {
  readonly text: string;
  readonly isTerm: boolean;
}

const IRI = String.raw`<[A-Za-z][\w+.-]*:(?:[^\s<>"\\]|\\u[\dA-F]{4})*>`;
const STRING = String.raw`"[^"\\\x00-\x1f]*(?:\\(?:["\\bfnrt]|u[\dA-F]{4})[^"\\\x00-\x1f]*)*"`;
const TERM = new RegExp(String.raw`(${IRI}|${STRING}(?:@[a-z\d-]+|\^\^${IRI})?|(?<!\w)_:[^\s,()]*[^\s,().])`);

/** Finds the terms in a line of N-Quads, a clause of a rule or a message. */
export function piecesOf(line: string): Piece[] {
  return line
    .split(TERM)
    .map((text, index) => ({ text, isTerm: index % 2 === 1 }))
    .filter(({ text }) => text !== '');
}

/** The triple that a line states, unless it is a clause or has a variable. */
export function tripleOf(line: string): Triple | undefined {
  const terms = piecesOf(line).flatMap(({ text, isTerm }) => (isTerm ? text : []));
  return terms.length === 3 && line === `${terms.join(' ')} .` ? [terms[0], terms[1], terms[2]] : undefined;
}

/** In SPARQL a blank node is a variable, and `<_:label>` names the stored one. */
export function inSparql(term: TermText): string {
  return isBlank(term) ? `<${term}>` : term;
}
