import { syntaxTree } from '@codemirror/language';
import type { ChangeSpec, EditorState, Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { declaredPrefixes } from '#rdf/portable';
import type { Names } from '../rdf/names.js';
import type { Language } from './languages.js';

/** The change that declares a prefix, unless the text or the server knows it, or nobody does. */
export function declaration(
  state: EditorState,
  language: Language,
  names: Names,
  prefix: string,
): ChangeSpec[] {
  const namespace = names.all.get(prefix);
  const isKnown =
    Object.hasOwn(declaredPrefixes(state.doc.toString()), prefix) || names.registered[prefix] === namespace;
  if (namespace === undefined || isKnown) return [];
  const line =
    language === 'sparql' ? `PREFIX ${prefix}: <${namespace}>` : `@prefix ${prefix}: <${namespace}> .`;
  return [{ from: 0, insert: `${line}\n` }];
}

export function isInProse(state: EditorState, position: number): boolean {
  return /^(string|comment)/.test(syntaxTree(state).resolveInner(position, -1).name);
}

/** Typing `foaf:` declares it. */
export function prefixesOnTyping(language: Language, names: () => Names): Extension {
  return EditorView.inputHandler.of((view, from, to, typed) => {
    if (typed !== ':' || isInProse(view.state, from)) return false;
    const line = view.state.doc.lineAt(from);
    const before = line.text.slice(0, from - line.from);
    const prefix = /(?:^|[\s({,;/|^])([a-z][\w-]*|)$/i.exec(before)?.[1];
    if (prefix === undefined || /<\S*$|^\s*@?prefix\s/i.test(before)) return false;
    const declared = declaration(view.state, language, names(), prefix);
    if (declared.length === 0) return false;
    const changes = view.state.changes([declared, { from, to, insert: typed }]);
    view.dispatch({ changes, selection: { anchor: changes.mapPos(to, 1) }, userEvent: 'input.type' });
    return true;
  });
}
