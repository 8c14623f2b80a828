import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import { Failure } from '../parts/states.js';
import { datasets, roleOf, writes } from '../server/index.js';
import { useCell } from '../state/cell.js';
import { go, linkTo, route } from '../state/route.js';
import { askForToken, role, token } from '../state/session.js';
import { useLoad } from '../state/use-load.js';
import { DatasetScope } from './dataset-scope.js';
import { DATASET_VIEWS, SERVER_VIEWS, type View } from './views.js';

export function Workspace(): VNode {
  const { dataset, view: path } = useCell(route);
  const views = dataset === undefined ? SERVER_VIEWS : DATASET_VIEWS;
  const view = views.find((candidate) => candidate.path === path) ?? views[0];
  const main = useRef<HTMLElement>(null);
  const hasMoved = useRef(false);

  useLayoutEffect(() => {
    document.title = [view.title, dataset, 'Corollary'].filter(Boolean).join(' · ');
    // The link that led here may be gone, and the keyboard's place with it.
    if (hasMoved.current && document.activeElement === document.body) main.current?.focus();
    hasMoved.current = true;
    scrollTo(0, 0);
  }, [dataset, view]);

  const content = <Guarded key={view.path} view={view} />;
  return (
    <div class="workspace">
      <header class="sidebar">
        <button type="button" class="skip button" onClick={() => main.current?.focus()}>
          Skip to the content
        </button>
        <a class="brand" href={linkTo(undefined)}>
          <Icon name="therefore" /> Corollary
        </a>
        {dataset !== undefined && <DatasetPicker dataset={dataset} view={view} />}
        <nav aria-label="Views">
          {views.map((entry) => (
            <a href={linkTo(dataset, entry.path)} aria-current={entry === view && 'page'}>
              <Icon name={entry.icon} /> {entry.title}
            </a>
          ))}
        </nav>
        <Account />
      </header>
      <main ref={main} tabIndex={-1}>
        {dataset === undefined ? (
          content
        ) : (
          <DatasetScope key={dataset} name={dataset}>
            {content}
          </DatasetScope>
        )}
      </main>
    </div>
  );
}

/** A view that fails to draw leaves the rest of the console usable. */
function Guarded({ view: { Content } }: { view: View }): VNode {
  const [error, retry] = useErrorBoundary(reportError) as [unknown, () => void];
  return error ? <Failure error={error} retry={retry} /> : <Content />;
}

function DatasetPicker({ dataset, view }: { dataset: string; view: View }): VNode {
  const all = useLoad((signal) => datasets.list(signal), [], useCell(writes));
  const names = new Set([...(all.value ?? []).map(({ name }) => name), dataset]);
  return (
    <select
      class="picker"
      aria-label="Dataset"
      value={dataset}
      onFocus={all.reload}
      onChange={({ currentTarget: { value } }) => go(value ? linkTo(value, view.path) : linkTo(undefined))}
    >
      {[...names].sort().map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
      <option value="">All datasets…</option>
    </select>
  );
}

/** An open server makes everyone an administrator, and has nothing to sign in to. */
function Account(): VNode | null {
  const [held, given] = [useCell(role), useCell(token)];
  if (given === '' && held === 'admin') return null;
  const signOut = async (): Promise<void> => {
    token.value = '';
    role.value = await roleOf('').catch(() => 'none' as const);
  };
  return (
    <button
      type="button"
      class="account"
      onClick={() => void (given === '' ? askForToken('write') : signOut())}
    >
      <Icon name="key" /> {given === '' ? 'Sign in' : `Sign out (${held ?? ''})`}
    </button>
  );
}
