import {
  pickedCompletion,
  startCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  type CompletionSource,
} from '@codemirror/autocomplete';
import { declaredPrefixes } from '#rdf/portable';
import type { Names } from '../rdf/names.js';
import { KEYWORDS } from './keywords.js';
import type { Language } from './languages.js';
import { declaration, isInProse } from './prefixes.js';
import type { Vocabulary } from './vocabulary.js';

export interface Knowledge {
  readonly names: Names;
  vocabulary(): Promise<Vocabulary>;
}

const WORD = /[?$][\p{L}\p{N}_]*|<[^\s<>]*|[\p{L}\p{N}_-]*:[\p{L}\p{N}_-]*|[\p{L}\p{N}_]*/u;
const VARIABLE = /[?$][\p{L}\p{N}_]+/gu;
const BEFORE_CLASS = /(?:[\s(;[]a|:type|:subClassOf[*+]?|:domain|:range|:equivalentClass)[\s,]+$/;

export function completions(language: Language, knowledge: () => Knowledge): CompletionSource {
  return async (context: CompletionContext): Promise<CompletionResult | null> => {
    const { state, pos, explicit } = context;
    const word = context.matchBefore(WORD);
    if (!word || isInProse(state, pos)) return null;
    const { from, text: typed } = word;
    const text = state.doc.toString();
    const before = text.slice(Math.max(0, from - 200), from);
    // `a` is a word in itself, and Enter after it must not pick another.
    if (!explicit && /^(?:a|<|<[-=]|\d*)$/.test(typed)) return null;

    if (/^[?$]/.test(typed)) {
      const others = [...text.matchAll(VARIABLE)].filter(({ index }) => index !== from).map(([name]) => name);
      return { from, options: [...new Set(others)].map((label) => ({ label, type: 'variable' })) };
    }
    const names = knowledge().names.with(declaredPrefixes(text));
    if (/prefix\s+$/i.test(before)) return { from, options: declarations(language, names) };
    if (/(?:prefix\s+\S*|base|include)\s*$/i.test(before)) return null;

    const { classes, properties } = await knowledge().vocabulary();
    const wantsClass = BEFORE_CLASS.test(before);
    const terms = (iris: readonly string[], type: string, boost: number): Completion[] =>
      iris.map((iri) => {
        const short = typed.startsWith('<') ? undefined : names.shorten(iri);
        return short === undefined
          ? { label: `<${iri}>`, type, detail: type, boost: boost - 20 }
          : { label: short, type, detail: type, boost, apply: declaring(language, names) };
      });
    const options = [
      ...terms(classes, 'class', wantsClass ? 10 : -10),
      ...(wantsClass ? [] : terms(properties, 'property', 0)),
    ];
    if (/[<:]/.test(typed)) {
      const start = /^<|^.*?:/.exec(typed)?.[0] ?? '';
      return {
        from,
        options: options.filter(({ label }) => label.startsWith(start)),
        validFor: /^\S*:[\w-]*$/,
      };
    }
    const keywords = KEYWORDS[language].map((label) => ({ label, type: 'keyword', boost: 20 }));
    const prefixes = [...names.all].map(([prefix, namespace]) => ({
      label: `${prefix}:`,
      type: 'namespace',
      detail: namespace,
      apply: declaring(language, names),
    }));
    return { from, options: [...(wantsClass ? [] : keywords), ...prefixes, ...options], validFor: /^\w+$/ };
  };
}

function declarations(language: Language, names: Names): Completion[] {
  return [...names.all].map(([prefix, namespace]) => ({
    label: `${prefix}:`,
    type: 'namespace',
    detail: namespace,
    apply: `${prefix}: <${namespace}>${language === 'sparql' ? '' : ' .'}`,
  }));
}

/** Inserts a prefixed name, with the declaration that it needs. */
function declaring(language: Language, names: Names): Completion['apply'] {
  return (view, completion, from, to) => {
    const { label } = completion;
    const declared = declaration(view.state, language, names, label.slice(0, label.indexOf(':')));
    const changes = view.state.changes([declared, { from, to, insert: label }]);
    const annotations = pickedCompletion.of(completion);
    view.dispatch({ changes, selection: { anchor: changes.mapPos(to, 1) }, annotations });
    if (label.endsWith(':')) startCompletion(view);
  };
}
