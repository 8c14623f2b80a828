import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  insertBracket,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { Prec } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { problemOf, type Problem } from '../server/index.js';
import { useDataset } from '../state/dataset.js';
import { completions } from './completion.js';
import { diagnosticOf, syntaxProblem } from './diagnostics.js';
import { HIGHLIGHTS, LANGUAGES, type Language } from './languages.js';
import { prefixesOnTyping } from './prefixes.js';
import { loadVocabulary, type Vocabulary } from './vocabulary.js';

const TYPING_PAUSE_MS = 500;

export const RUN_KEYS = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘ Enter' : 'Ctrl Enter';

interface EditorProps {
  label: string;
  language: Language;
  value: string;
  /** What the server said of this text when it was sent. It is marked if it has a place. */
  error?: unknown;
  onChange: (text: string) => void;
  onRun: (text: string) => void;
}

export function Editor(props: EditorProps): VNode {
  const { label, language, value, error } = props;
  const { api, names, status } = useDataset();
  const vocabulary = useMemo(() => {
    let loading: Promise<Vocabulary> | undefined;
    return () => (loading ??= loadVocabulary(api));
  }, [api, status.revision]);
  const latest = useRef({ ...props, names, vocabulary });
  latest.current = { ...props, names, vocabulary };
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const [problem, setProblem] = useState<Problem>();

  useLayoutEffect(() => {
    const run = ({ state }: EditorView): boolean => {
      latest.current.onRun(state.doc.toString());
      return true;
    };
    const editor = (view.current = new EditorView({
      parent: parent.current ?? undefined,
      doc: value,
      extensions: [
        EditorView.cspNonce.of(document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce ?? ''),
        EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
        EditorView.lineWrapping,
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) latest.current.onChange(state.doc.toString());
        }),
        LANGUAGES[language],
        syntaxHighlighting(HIGHLIGHTS),
        lintGutter(),
        lineNumbers(),
        history(),
        indentOnInput(),
        bracketMatching(),
        closeBrackets(),
        highlightSpecialChars(),
        highlightSelectionMatches(),
        prefixesOnTyping(language, () => latest.current.names),
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        autocompletion({
          override: [completions(language, () => latest.current)],
          icons: false,
          maxRenderedOptions: 10,
        }),
        Prec.highest(
          keymap.of([
            { key: 'Mod-Enter', run },
            { key: 'Tab', run: acceptCompletion },
          ]),
        ),
        keymap.of([
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...searchKeymap,
          ...historyKeymap,
          ...lintKeymap,
        ]),
      ],
    }));
    return () => editor.destroy();
  }, [language]);

  const mark = (found: Problem | undefined): void => {
    const editor = view.current;
    editor?.dispatch(setDiagnostics(editor.state, found ? diagnosticOf(found, editor.state.doc) : []));
  };

  useLayoutEffect(() => {
    const editor = view.current;
    if (editor && !editor.state.doc.eq(editor.state.toText(value)))
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: value } });
  }, [value]);

  useEffect(() => {
    const refusal = error === undefined ? undefined : problemOf(error);
    if (refusal?.line !== undefined) {
      mark(refusal);
      setProblem(undefined);
      return undefined;
    }
    let isCurrent = true;
    const check = async (): Promise<void> => {
      const found = await syntaxProblem(language, value);
      if (!isCurrent) return;
      mark(found);
      setProblem(found);
    };
    const timer = setTimeout(() => void check(), TYPING_PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [value, language, error]);

  return (
    <div class="editor">
      <div ref={parent} />
      <p class="editor-problem" role="status">
        {problem?.detail}
      </p>
    </div>
  );
}

/** Left to itself, Chromium gives the new text a style attribute, which the content security policy refuses. */
function typeOverSelection(event: InputEvent, view: EditorView): boolean {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
  if (event.inputType !== 'insertText' || event.data === null || !range || range.collapsed) return false;
  // The editor hears of a new selection a moment after the browser has made it.
  if (view.state.selection.main.empty) {
    const anchor = view.posAtDOM(range.startContainer, range.startOffset);
    view.dispatch({ selection: { anchor, head: view.posAtDOM(range.endContainer, range.endOffset) } });
  }
  const { state } = view;
  const typing = state.update(state.replaceSelection(event.data), { userEvent: 'input.type' });
  view.dispatch(insertBracket(state, event.data) ?? typing);
  return true;
}
