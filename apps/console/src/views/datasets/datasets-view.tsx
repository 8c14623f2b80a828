import type { VNode } from 'preact';
import { Field, Form } from '../../parts/controls.js';
import { count } from '../../parts/format.js';
import { Icon } from '../../parts/icon.js';
import { Page, Panel, Scroller } from '../../parts/layout.js';
import { Failure, Loaded } from '../../parts/states.js';
import { DatasetApi, datasets, type DatasetEntry, type Settings, type Status } from '../../server/index.js';
import { go, linkTo } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { usePoll } from '../../state/use-load.js';
import { RegimeField } from '../settings/regime-field.js';

type Row = DatasetEntry & { status?: Status };

async function loadRows(signal: AbortSignal): Promise<Row[]> {
  const all = (await datasets.list(signal)).sort((left, right) => left.name.localeCompare(right.name));
  // A dataset that is still loading must not hold up the list.
  const soon = AbortSignal.any([signal, AbortSignal.timeout(2000)]);
  const statusOf = (name: string): Promise<Status | undefined> =>
    new DatasetApi(name).status(soon).catch(() => undefined);
  return Promise.all(
    all.map(async (entry) => (entry.isOnline ? { ...entry, status: await statusOf(entry.name) } : entry)),
  );
}

export function DatasetsView(): VNode {
  return (
    <Page title="Datasets">
      <Loaded from={usePoll(loadRows, [])}>
        {(rows) => (
          <>
            {rows.length === 0 ? <Welcome /> : <DatasetTable rows={rows} />}
            <NewDataset />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Welcome(): VNode {
  return (
    <section class="welcome">
      <Icon name="therefore" />
      <h2>Give it facts and rules. It keeps what follows up to date.</h2>
      <ol>
        <li>Create a dataset, below.</li>
        <li>Upload RDF, and write rules or choose RDFS or OWL.</li>
        <li>Query the deductions, ask why they hold, and watch them change.</li>
      </ol>
    </section>
  );
}

function DatasetTable({ rows }: { rows: readonly Row[] }): VNode {
  return (
    <div class="panel flush">
      <Scroller label="Datasets">
        <table class="datasets">
          <thead>
            <tr>
              <th>Name</th>
              {['Facts', 'Deductions', 'Revision', 'Lag'].map((title) => (
                <th class="figure">{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ name, isOnline, status }) => (
              <tr key={name}>
                <th scope="row">
                  <a href={linkTo(name)}>{name}</a>
                </th>
                {status ? (
                  [status.asserted, status.inferred, status.revision, status.lag].map((value) => (
                    <td class="figure">{count(value)}</td>
                  ))
                ) : (
                  <td class="figure" colSpan={4}>
                    <span class="badge">{isOnline ? 'loading' : 'offline'}</span>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </div>
  );
}

function NewDataset(): VNode {
  const creation = useAction();
  return (
    <Panel title="New dataset">
      <Form
        onSubmit={({ name = '', regime }) =>
          creation.run(async () => {
            await datasets.create(name.trim(), { regime: regime as Settings['regime'] });
            go(linkTo(name.trim()));
          })
        }
      >
        <div class="fields">
          <Field label="Name" hint="Up to 64 letters, digits, _ and -.">
            {(control) => <input {...control} name="name" required />}
          </Field>
          <RegimeField value="none" />
        </div>
        <Failure error={creation.error} />
        <div class="actions">
          <button class="button primary" disabled={creation.isBusy}>
            Create dataset
          </button>
        </div>
      </Form>
    </Panel>
  );
}
