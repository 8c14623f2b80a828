import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { count } from '../parts/format.js';
import { Page } from '../parts/layout.js';
import { Busy, Empty, Failure, Loaded } from '../parts/states.js';
import { DatasetApi, datasets, writes, type Status } from '../server/index.js';
import { useCell } from '../state/cell.js';
import { DatasetContext } from '../state/dataset.js';
import { linkTo } from '../state/route.js';
import { useAction } from '../state/use-action.js';
import { usePoll } from '../state/use-load.js';
import { useNames } from '../state/use-names.js';

interface ScopeProps {
  name: string;
  children: ComponentChildren;
}

/** Follows a dataset's state for the views inside, and stands in for them while it can't be used. */
export function DatasetScope({ name, children }: ScopeProps): VNode {
  const api = useMemo(() => new DatasetApi(name), [name]);
  const state = usePoll(
    async (signal) => {
      const found = (await datasets.list(signal)).find((dataset) => dataset.name === name);
      return { id: found?.id, status: found?.isOnline ? await api.status(signal) : undefined };
    },
    [name],
    useCell(writes),
  );
  return (
    <Loaded from={state}>
      {({ id, status }) => {
        if (id === undefined) return <Missing name={name} />;
        if (!status) return <Offline name={name} />;
        return (
          <Open key={id} api={api} status={status}>
            {children}
          </Open>
        );
      }}
    </Loaded>
  );
}

function Open({
  api,
  status,
  children,
}: {
  api: DatasetApi;
  status: Status;
  children: ComponentChildren;
}): VNode {
  const names = useNames(api);
  const { asserted, inferred, revision, lag } = status;
  const dataset = useMemo(() => ({ name: api.name, api, status, names }), [api, revision, lag, names]);
  return (
    <DatasetContext.Provider value={dataset}>
      {children}
      <dl class="status-bar" aria-label="Status">
        {Object.entries({ Facts: asserted, Deductions: inferred, Revision: revision, Lag: lag }).map(
          ([label, value]) => (
            <div>
              <dt>{label}</dt>
              <dd>{count(value)}</dd>
            </div>
          ),
        )}
      </dl>
    </DatasetContext.Provider>
  );
}

function Missing({ name }: { name: string }): VNode {
  return (
    <Page title={name}>
      <Empty title="There is no such dataset">
        It may have been deleted. <a href={linkTo(undefined)}>Choose another, or create it.</a>
      </Empty>
    </Page>
  );
}

function Offline({ name }: { name: string }): VNode {
  const action = useAction();
  return (
    <Page title={name}>
      <Empty title="This dataset is offline">
        Its data is safe, and writes over NATS wait for it.
        <button
          type="button"
          class="button primary"
          onClick={() => action.run(() => datasets.setOnline(name, true))}
        >
          Bring it online
        </button>
      </Empty>
      {action.isBusy && <Busy />}
      <Failure error={action.error} />
    </Page>
  );
}
