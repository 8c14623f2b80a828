import type { VNode } from 'preact';
import { DownloadMenu } from '../../parts/controls.js';
import { count } from '../../parts/format.js';
import { Page, Panel } from '../../parts/layout.js';
import { saveFile } from '../../parts/save-file.js';
import { Busy, Empty, Failure, Loaded } from '../../parts/states.js';
import { Tally } from '../../parts/tally.js';
import { Term } from '../../parts/term.js';
import { valueOf } from '../../rdf/values.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { useCostlyLoad } from '../../state/use-load.js';
import { Records } from './records.js';
import { Upload } from './upload.js';

const LARGEST_CLASSES = `SELECT ?class (COUNT(*) AS ?members) { [] a ?class FILTER(isIRI(?class)) }
GROUP BY ?class ORDER BY DESC(?members) ?class LIMIT 200`;

export function OverviewView(): VNode {
  const { name, api, status } = useDataset();
  const download = useAction();
  const save = (infer: boolean): void =>
    download.run(async (signal) => saveFile(`${name}.trig`, await api.download(infer, signal)));
  const figures = [
    ['Facts', status.asserted, 'asserted by writers'],
    ['Deductions', status.inferred, 'follow by the rules'],
    ['Revision', status.revision, 'of the last commit'],
    ['Lag', status.lag, 'writes waiting'],
  ] as const;
  return (
    <Page
      title={name}
      tools={
        <DownloadMenu
          choices={{ 'Facts, as TriG': () => save(false), 'With deductions': () => save(true) }}
        />
      }
    >
      {download.isBusy && <Busy>Preparing the download…</Busy>}
      <Failure error={download.error} />
      <dl class="figures">
        {figures.map(([label, value, meaning]) => (
          <div class={label.toLowerCase()}>
            <dt>{label}</dt>
            <dd>{count(value)}</dd>
            <dd class="muted">{meaning}</dd>
          </div>
        ))}
      </dl>
      {status.asserted > 0 && status.inferred === 0 && (
        <p class="notice">
          <span>
            Nothing follows from these facts yet. <a href={linkTo(name, 'rules')}>Write a rule</a>, or{' '}
            <a href={linkTo(name, 'settings')}>choose RDFS or OWL</a>.
          </span>
        </p>
      )}
      <div class="columns">
        <div class="stack">
          <Upload />
          <Endpoints />
        </div>
        <div class="stack">
          <Classes />
          <Records />
        </div>
      </div>
    </Page>
  );
}

function Classes(): VNode {
  const { name, api, status } = useDataset();
  const classes = useCostlyLoad((signal) => api.select(LARGEST_CLASSES, { signal }), [name], status.revision);
  return (
    <Panel title="Largest classes">
      <Loaded from={classes}>
        {({ rows }) =>
          rows.length === 0 ? (
            <Empty title="Nothing has a type yet">
              Upload a file, or <a href={linkTo(name, 'changes')}>type a few facts</a>.
            </Empty>
          ) : (
            <Tally
              entries={rows.map(([term, members]) => [<Term term={term} />, Number(valueOf(members))])}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}

function Endpoints(): VNode {
  const { name, api } = useDataset();
  const endpoints = {
    'SPARQL query': `${api.url}/sparql`,
    'SPARQL update': `${api.url}/update`,
    'Graph store': `${api.url}/data`,
    'Change feed': `${api.url}/changes`,
    'NATS subject': `corollary.write.${name}`,
  };
  return (
    <Panel title="Endpoints" tools={<a href="$/openapi.json">OpenAPI</a>}>
      <dl class="pairs">
        {Object.entries(endpoints).map(([label, address]) => (
          <div>
            <dt>{label}</dt>
            <dd>
              <code>{address}</code>
            </dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}
