import type { Diagnostic } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { formOf } from '../rdf/query-form.js';
import { checkSyntax, type Problem } from '../server/index.js';
import type { Language } from './languages.js';

/** As much as the server checks. */
const MAX_CHECKED_LENGTH = 100_000;

/** Asks the parser that will read the text, so the editor and the server never disagree. */
export async function syntaxProblem(language: Language, text: string): Promise<Problem | undefined> {
  if (text.length > MAX_CHECKED_LENGTH || /^\s*$/.test(text)) return undefined;
  const sparqlKind = formOf(text) === 'update' ? 'update' : 'query';
  // Running the text reports a server that is out of reach.
  return checkSyntax(language === 'sparql' ? sparqlKind : language, text).catch(() => undefined);
}

/** Marks the word at a problem's place. */
export function diagnosticOf({ detail, line, column = 1 }: Problem, document: Text): Diagnostic[] {
  if (line === undefined) return [];
  const { from: start, to: end } = document.line(Math.min(Math.max(line, 1), document.lines));
  const from = Math.min(start + column - 1, end);
  const length = /^(?:[^\s(){}[\],]+|.)/.exec(document.sliceString(from, end))?.[0].length ?? 0;
  const message = detail.replace(/^Line \d+(?:, column \d+)?: /, '');
  return [{ from, to: from + length, severity: 'error', message }];
}
