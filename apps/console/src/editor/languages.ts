import { HighlightStyle, StreamLanguage } from '@codemirror/language';
import { simpleMode } from '@codemirror/legacy-modes/mode/simple-mode';
import { sparql } from '@codemirror/legacy-modes/mode/sparql';
import { tags } from '@lezer/highlight';

export type Language = 'sparql' | 'jena' | 'n3';

const rules = StreamLanguage.define({
  ...simpleMode({
    start: [
      { regex: /<[^\s<>"]*>|[a-z]+:\/\/[^\s,()[\]]*/, token: 'atom' },
      { regex: /(?:#|\/\/).*/, token: 'comment' },
      { regex: /"(?:[^\\"]|\\.)*"?|'(?:[^\\']|\\.)*'?/, token: 'string' },
      { regex: /(\[\s*)([^\s:()[\]]+:)(?=\s|\(|$)/, token: ['bracket', 'labelName'] },
      { regex: /@(?:prefix|include|base)\b|->|<-|=>|<=|\\{3}sparql|[A-Z_]{2,}(?![\w:])/, token: 'keyword' },
      { regex: /[?$][\w\u00c0-\uffff]+/, token: 'variable' },
      { regex: /[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?|(?:true|false)\b/, token: 'number' },
      { regex: /\w+(?=\()/, token: 'builtin' },
      { regex: /[\w.-]*:[^\s,;()[\]{}]*|a\b/, token: 'atom' },
      { regex: /\w+/, token: null },
    ],
  }),
  languageData: { commentTokens: { line: '#' } },
});

export const LANGUAGES = { sparql: StreamLanguage.define(sparql), jena: rules, n3: rules };

export const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.keyword, tags.standard(tags.variableName)], class: 'code-keyword' },
  { tag: tags.variableName, class: 'code-variable' },
  { tag: tags.atom, class: 'code-iri' },
  { tag: [tags.string, tags.number, tags.meta], class: 'code-literal' },
  { tag: tags.labelName, class: 'code-name' },
  { tag: tags.comment, class: 'code-comment' },
]);
