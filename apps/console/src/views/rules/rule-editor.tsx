import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Editor, RUN_KEYS } from '../../editor/editor.js';
import { DeleteButton } from '../../parts/dialog.js';
import type { Change, Receipt, RuleFile } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, redirect } from '../../state/route.js';
import { storedCell } from '../../state/stored.js';
import type { Action } from '../../state/use-action.js';

const NEW_FILE = `# A rule says what follows from what: [name: premises -> conclusions]
@prefix ex: <http://example.org/> .

[grandparent: (?child ex:parent ?parent) (?parent ex:parent ?elder) -> (?child ex:grandparent ?elder)]
`;

interface RuleEditorProps {
  /** Nothing for a new one. */
  file: RuleFile | undefined;
  taken: readonly string[];
  writing: Action<Change | Receipt>;
}

export function RuleEditor({ file, taken, writing }: RuleEditorProps): VNode {
  const { name: dataset, api } = useDataset();
  const draft = storedCell<string | null>(`draft ${dataset} ${file?.name ?? ''}`, null, 'sessionStorage');
  const text = useCell(draft) ?? file?.text ?? NEW_FILE;
  const [name, setName] = useState(file?.name ?? (taken.includes('main') ? '' : 'main'));
  const syntax = file?.syntax ?? (/\.n3$/i.test(name) ? 'n3' : 'jena');

  const edited = (typed: string): RuleFile => {
    if (name === '') throw new Error('Give the file a name. One that ends in .n3 is read as Notation3.');
    if (!file && taken.includes(name))
      throw new Error(`There is already a file ${name}. Choose another name.`);
    return { name, syntax, text: typed };
  };
  const preview = (typed: string): void => writing.run(async (signal) => api.tryRules(edited(typed), signal));
  const save = (): void =>
    writing.run(async () => {
      const receipt = await api.putRules(edited(text));
      if (!file) {
        draft.value = null;
        redirect(linkTo(dataset, 'rules', { file: name }));
      }
      return receipt;
    });
  // A draft lasts until the server has the same text, so the editor never shows the old one in between.
  if (draft.value === file?.text) queueMicrotask(() => (draft.value = null));
  const edit = (typed: string | null): void => {
    if (typed === text) return;
    draft.value = typed;
    if (!writing.isBusy) writing.reset();
  };

  return (
    <div class="panel flush">
      {!file && (
        <div class="toolbar">
          <label class="inline">
            File name{' '}
            <input
              value={name}
              spellcheck={false}
              onInput={(event) => setName(event.currentTarget.value.trim())}
            />
          </label>
          <small>In Jena's syntax, or in Notation3 if the name ends in .n3.</small>
        </div>
      )}
      <Editor
        label="Rule file"
        language={syntax}
        value={text}
        error={writing.error}
        onChange={edit}
        onRun={preview}
      />
      <div class="toolbar">
        <button type="button" class="button" onClick={() => preview(text)}>
          Preview <kbd aria-hidden="true">{RUN_KEYS}</kbd>
        </button>
        <button type="button" class="button primary" onClick={save}>
          Save
        </button>
        {file && text !== file.text && (
          <p class="muted">
            Not saved.{' '}
            <button type="button" class="more" onClick={() => edit(null)}>
              Discard the edits
            </button>
          </p>
        )}
        {file && (
          <span class="aside">
            <DeleteButton
              label="Delete file"
              subject={`the rule file ${name}`}
              consequence="What follows by its rules alone is withdrawn."
              onDelete={() => api.deleteRules(name).then(() => edit(null))}
            />
          </span>
        )}
      </div>
    </div>
  );
}
