import type { VNode } from 'preact';
import { Choice, Field, Form } from '../../parts/controls.js';
import { DeleteButton } from '../../parts/dialog.js';
import { Page, Panel } from '../../parts/layout.js';
import { Failure, Loaded } from '../../parts/states.js';
import { WriteOutcome } from '../../parts/write-outcome.js';
import { datasets, registry, type Change, type Receipt, type Settings } from '../../server/index.js';
import { useDataset } from '../../state/dataset.js';
import { go, linkTo } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { useLoad } from '../../state/use-load.js';
import { RegimeField } from './regime-field.js';

const VALIDATIONS = {
  none: 'Accept every write',
  valid: 'Reject a write that adds an error',
  clean: 'Reject a write that adds an error or a warning',
};
const UNIONS = { true: 'All named graphs', false: 'None', listed: 'Those listed below' };

export function SettingsView(): VNode {
  const { name, api, status } = useDataset();
  const loaded = useLoad(
    async (signal) => {
      const [settings, ontologies] = await Promise.all([api.settings(signal), registry.list(signal)]);
      const usable = ontologies.filter(({ triples }) => triples > 0).map(({ prefix }) => prefix);
      return { settings, ontologies: [...new Set([...usable, ...settings.ontologies])] };
    },
    [name],
    status.revision,
  );
  const saving = useAction<Change | Receipt>();
  const parking = useAction();
  return (
    <Page title="Settings">
      <Loaded from={loaded}>
        {({ settings, ontologies }) => (
          <Form
            key={JSON.stringify(settings)}
            onSubmit={(values, form) =>
              saving.run(() => api.changeSettings(changed(settings, readSettings(values, form))))
            }
          >
            <SettingsFields settings={settings} ontologies={ontologies} />
            <div class="actions">
              <button class="button primary">Save settings</button>
            </div>
          </Form>
        )}
      </Loaded>
      <WriteOutcome action={saving} />
      <Panel title="This dataset">
        <p class="muted">An offline dataset keeps its data, leaves memory, and answers no requests.</p>
        <div class="actions">
          <button
            type="button"
            class="button"
            onClick={() => parking.run(() => datasets.setOnline(name, false))}
          >
            Take offline
          </button>
          <DeleteButton
            label="Delete dataset"
            subject={`the dataset ${name}`}
            consequence="Its facts, rules, records and history go with it. This can't be undone."
            onDelete={() => datasets.delete(name).then(() => go(linkTo(undefined)))}
          />
        </div>
        <Failure error={parking.error} />
      </Panel>
    </Page>
  );
}

function SettingsFields({
  settings,
  ontologies,
}: {
  settings: Settings;
  ontologies: readonly string[];
}): VNode {
  const { unionDefaultGraph: union } = settings;
  const numberField = (
    name: 'clockInterval' | 'maxDerived' | 'maxSeconds',
    label: string,
    hint: string,
  ): VNode => (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...control}
          name={name}
          type="number"
          step="any"
          required={name !== 'maxDerived'}
          defaultValue={String(settings[name] ?? '')}
        />
      )}
    </Field>
  );
  return (
    <>
      <Panel title="Reasoning">
        <div class="fields">
          <RegimeField value={settings.regime} />
          <Choice
            label="Validation"
            name="validation"
            hint="Violations that are already there block nothing."
            value={settings.validation}
            options={VALIDATIONS}
          />
        </div>
        <label class="check">
          <input type="checkbox" name="trivia" defaultChecked={settings.trivia} />
          Show a regime's trivial deductions, such as x owl:sameAs x
        </label>
        <fieldset>
          <legend>Ontologies to reason with</legend>
          {ontologies.map((prefix) => (
            <label key={prefix} class="check">
              <input
                type="checkbox"
                name="ontologies"
                value={prefix}
                defaultChecked={settings.ontologies.includes(prefix)}
              />
              {prefix}
            </label>
          ))}
          {ontologies.length === 0 && (
            <p class="muted">Register one under Ontologies, and it is offered here.</p>
          )}
        </fieldset>
      </Panel>
      <Panel title="Graphs and records">
        <div class="fields">
          <Choice
            label="Graphs that join the default graph"
            name="union"
            hint="Rules and queries see these together."
            value={typeof union === 'boolean' ? String(union) : 'listed'}
            options={UNIONS}
          />
          <Field
            label="Base graph"
            hint={`A record whose triples the others leave out. Ids are under ${settings.baseUrl}.`}
          >
            {(control) => <input {...control} name="baseGraph" defaultValue={settings.baseGraph ?? ''} />}
          </Field>
          <div class="when-listed">
            <Field label="Graphs" hint="One IRI on each line.">
              {(control) => (
                <textarea
                  {...control}
                  name="graphs"
                  rows={3}
                  defaultValue={typeof union === 'boolean' ? '' : union.join('\n')}
                />
              )}
            </Field>
          </div>
        </div>
      </Panel>
      <Panel title="Budgets and the clock">
        <div class="fields">
          {numberField(
            'maxDerived',
            'Most deductions for one write',
            'Empty: two million, and four for each triple.',
          )}
          {numberField(
            'maxSeconds',
            'Most seconds for one write',
            'A write past either budget is rolled back.',
          )}
          {numberField('clockInterval', 'Seconds between ticks', 'For rules that read the time with now().')}
        </div>
      </Panel>
    </>
  );
}

function readSettings(values: Partial<Record<string, string>>, form: HTMLFormElement): Partial<Settings> {
  const { union, graphs = '', baseGraph, maxDerived } = values;
  return {
    regime: values.regime as Settings['regime'],
    validation: values.validation as Settings['validation'],
    trivia: values.trivia !== undefined,
    ontologies: new FormData(form).getAll('ontologies') as string[],
    unionDefaultGraph: union === 'listed' ? graphs.split(/\s+/).filter(Boolean) : union === 'true',
    baseGraph: baseGraph?.trim() || null,
    maxDerived: maxDerived ? Number(maxDerived) : null,
    maxSeconds: Number(values.maxSeconds),
    clockInterval: Number(values.clockInterval),
  };
}

function changed(before: Settings, after: Partial<Settings>): Partial<Settings> {
  return Object.fromEntries(
    Object.entries(after).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name as keyof Settings]),
    ),
  );
}
