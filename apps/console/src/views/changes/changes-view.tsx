import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { Editor, RUN_KEYS } from '../../editor/editor.js';
import { Page, Panel } from '../../parts/layout.js';
import { WriteOutcome } from '../../parts/write-outcome.js';
import type { Change, Receipt } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, redirect, route } from '../../state/route.js';
import { storedCell } from '../../state/stored.js';
import { useAction } from '../../state/use-action.js';
import { Feed } from './feed.js';

const FIRST_UPDATE = `PREFIX ex: <http://example.org/>

INSERT DATA {
  ex:Athena ex:parent ex:Zeus .
}
`;

export function ChangesView(): VNode {
  return (
    <Page title="Changes">
      <div class="columns uneven">
        <Trial />
        <Feed />
      </div>
    </Page>
  );
}

function Trial(): VNode {
  const { name, api } = useDataset();
  const { parameters } = useCell(route);
  const draft = storedCell(`update ${name}`, FIRST_UPDATE, 'sessionStorage');
  const text = useCell(draft);
  const writing = useAction<Change | Receipt>();
  const tryOut = (update: string): void => writing.run((signal) => api.tryUpdate(update, signal));

  // A link only fills the editor. Even a dry run can be costly, or call another service.
  useLayoutEffect(() => {
    const linked = parameters.get('update');
    if (linked === null) return;
    draft.value = linked;
    redirect(linkTo(name, 'changes'));
  }, [parameters]);

  const edit = (typed: string): void => {
    draft.value = typed;
    if (!writing.isBusy) writing.reset();
  };
  return (
    <Panel title="Try a change">
      <p class="muted">A dry run shows all that a SPARQL update would add and withdraw.</p>
      <div class="framed">
        <Editor
          label="SPARQL update"
          language="sparql"
          value={text}
          error={writing.error}
          onChange={edit}
          onRun={tryOut}
        />
      </div>
      <div class="actions">
        <button type="button" class="button primary" onClick={() => tryOut(text)}>
          Dry run <kbd aria-hidden="true">{RUN_KEYS}</kbd>
        </button>
        <button type="button" class="button" onClick={() => writing.run(() => api.update(text, true))}>
          Apply
        </button>
      </div>
      <WriteOutcome action={writing} />
    </Panel>
  );
}
