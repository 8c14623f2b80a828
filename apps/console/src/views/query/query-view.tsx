import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Editor, RUN_KEYS } from '../../editor/editor.js';
import { Switch } from '../../parts/controls.js';
import { Icon } from '../../parts/icon.js';
import { Page } from '../../parts/layout.js';
import { Busy, Empty, Failure } from '../../parts/states.js';
import { formOf } from '../../rdf/query-form.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, redirect, route } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { answers, type Request } from './answers.js';
import { Results, type Outcome } from './results.js';
import { tabsOf, titleOf, withEdit, withNewTab, withoutCurrent, withQuery, type QueryTab } from './tabs.js';

/** A result outlasts a visit to another view, so that following a link and coming back costs nothing. */
const lastOutcomes = new WeakMap<object, Map<number, Outcome>>();

export function QueryView(): VNode {
  const { name, api } = useDataset();
  const cell = tabsOf(name);
  const tabs = useCell(cell);
  const { parameters } = useCell(route);
  const tab = tabs.all.find(({ id }) => id === tabs.current) ?? tabs.all[0];
  const outcomes = lastOutcomes.get(api) ?? new Map<number, Outcome>();
  lastOutcomes.set(api, outcomes);

  // A link opens its query and never runs it: it may be an update.
  useLayoutEffect(() => {
    const linked = parameters.get('query');
    if (linked === null) return;
    cell.value = withQuery(cell.value, linked, parameters.get('infer') !== 'false');
    redirect(linkTo(name, 'query'));
  }, [parameters]);

  const close = (): void => {
    outcomes.delete(tab.id);
    cell.value = withoutCurrent(tabs);
  };
  return (
    <Page title="Query">
      <div class="tabs" role="group" aria-label="Queries">
        {tabs.all.map((entry) => (
          <span key={entry.id} class="tab-group">
            <button
              type="button"
              class="tab"
              aria-current={entry === tab}
              onClick={() => (cell.value = { ...tabs, current: entry.id })}
            >
              {titleOf(entry)}
            </button>
            {entry === tab && tabs.all.length > 1 && (
              <button type="button" class="icon-button" aria-label="Close this query" onClick={close}>
                <Icon name="close" />
              </button>
            )}
          </span>
        ))}
        <button
          type="button"
          class="icon-button"
          aria-label="New query"
          onClick={() => (cell.value = withNewTab(tabs))}
        >
          <Icon name="plus" />
        </button>
      </div>
      <Workbench
        key={tab.id}
        tab={tab}
        outcomes={outcomes}
        onEdit={(edit) => (cell.value = withEdit(cell.value, edit))}
      />
    </Page>
  );
}

interface WorkbenchProps {
  tab: QueryTab;
  outcomes: Map<number, Outcome>;
  onEdit: (edit: Partial<QueryTab>) => void;
}

function Workbench({ tab: { id, text, infer }, outcomes, onEdit }: WorkbenchProps): VNode {
  const { name, api } = useDataset();
  const running = useAction();
  const [isLive, setLive] = useState(false);
  const [sent, setSent] = useState('');
  const [outcome, setOutcome] = useState(outcomes.get(id));
  const form = formOf(text);

  const run = (changes: Partial<Request> = {}): void => {
    const request = { text, infer, isLive, ...changes };
    setSent(request.text);
    setOutcome(undefined);
    outcomes.delete(id);
    running.run(async (signal) => {
      const start = performance.now();
      for await (const answer of answers(api, request, signal)) {
        if (signal.aborted) return;
        outcomes.set(id, { request, answer, milliseconds: performance.now() - start });
        setOutcome(outcomes.get(id));
      }
    });
  };
  const switchInfer = (isOn: boolean): void => {
    onEdit({ infer: isOn });
    if (outcome && form !== 'update') run({ infer: isOn });
  };
  const switchLive = (isOn: boolean): void => {
    setLive(isOn);
    if (isOn) run({ isLive: true });
    else running.reset();
  };

  return (
    <>
      <div class="panel flush">
        <Editor
          label="SPARQL"
          language="sparql"
          value={text}
          error={sent === text ? running.error : undefined}
          onChange={(edited) => onEdit({ text: edited })}
          onRun={(typed) => run({ text: typed })}
        />
        <div class="toolbar">
          <button type="button" class="button primary" onClick={() => run()}>
            {form === 'update' ? 'Run update' : 'Run'} <kbd aria-hidden="true">{RUN_KEYS}</kbd>
          </button>
          <Switch label="Deductions" isOn={infer} onChange={switchInfer} />
          <Switch label="Live" isOn={isLive} disabled={form !== 'select' && !isLive} onChange={switchLive} />
          <a
            class="aside"
            href={linkTo(name, 'query', { query: text, infer: infer ? undefined : 'false' })}
            title="Copy this link to share the query"
          >
            Link to this query
          </a>
        </div>
      </div>
      <Failure error={running.error} />
      {outcome && <Results outcome={outcome} isFollowing={running.isBusy && outcome.request.isLive} />}
      {!outcome && running.isBusy && (
        <div class="actions">
          <Busy>Running…</Busy>
          {formOf(sent) !== 'update' && (
            <button type="button" class="button" onClick={() => switchLive(false)}>
              Stop
            </button>
          )}
        </div>
      )}
      {!outcome && !running.isBusy && running.error === undefined && (
        <Empty title="Run the query to see its results">
          Switch on Live, and they follow each commit. Ctrl Space completes prefixes, classes and properties.
        </Empty>
      )}
    </>
  );
}
