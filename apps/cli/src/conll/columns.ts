import { CorollaryError, iriTerm, type TermText } from '#rdf';
import { CONLL } from './vocabulary.js';

/** https://universaldependencies.org/format.html */
const CONLLU_COLUMNS = 'ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC';

/** How CoNLL-U Plus names its columns, in a comment on its first line. */
export const COLUMNS_COMMENT = /^ *global\.columns *=(.*)/;

/** Names with commas or spaces between. */
export function parseColumns(text: string): string[] {
  const names = text.split(/[\s,]+/).filter(Boolean);
  const bad = names.find((name, index) => !/^[\p{L}\p{N}_:.-]+$/u.test(name) || names.indexOf(name) < index);
  if (names.length > 0 && bad === undefined) return names;
  const message = `${JSON.stringify(bad ?? text)} can't name a column. Give different names of letters and digits, as in ID,FORM,UPOS.`;
  throw new CorollaryError('invalid', 'invalid-columns', message);
}

/** Those that a corpus's first comment declares, or else CoNLL-U's. */
export function declaredColumns(firstComment = ''): string[] {
  return parseColumns(COLUMNS_COMMENT.exec(firstComment)?.[1] ?? CONLLU_COLUMNS);
}

export function propertyOf(column: string): TermText {
  return iriTerm(CONLL + column);
}
