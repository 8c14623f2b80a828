import type { VNode } from 'preact';
import type { TermText } from '#rdf/portable';
import { Form } from '../../parts/controls.js';
import { Page, Panel } from '../../parts/layout.js';
import { Empty, Loaded } from '../../parts/states.js';
import { Term } from '../../parts/term.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { go, linkTo, route } from '../../state/route.js';
import { useLoad } from '../../state/use-load.js';
import { search } from './description.js';
import { Resource } from './resource.js';
import { Why, type Question } from './why.js';

export function ResourceView(): VNode {
  const { name, names } = useDataset();
  const { parameters } = useCell(route);
  const [iri, text, s, p, o] = ['iri', 'search', 's', 'p', 'o'].map((key) => parameters.get(key) ?? '');
  const term: TermText | undefined = names.read(iri);
  const question: Question | undefined = s && p && o ? [s, p, o] : undefined;
  const linkToWhy = ([s, p, o]: Question): string => linkTo(name, 'resource', { iri, search: text, s, p, o });
  const open = ({ typed = '' }: Partial<Record<string, string>>): void => {
    const named = names.read(typed);
    go(linkTo(name, 'resource', named ? { iri: named } : { search: typed.trim() }));
  };
  return (
    <Page
      title="Resource"
      tools={
        <Form class="finder" onSubmit={open}>
          <input
            key={text}
            name="typed"
            type="search"
            aria-label="IRI or name"
            placeholder="An IRI, a prefixed name, or part of a label"
            defaultValue={text}
          />
          <button class="button">Find</button>
        </Form>
      }
    >
      <div class="columns resource">
        {term ? (
          <Resource key={term} term={term} question={question} linkToWhy={linkToWhy} />
        ) : (
          <Matches text={text || iri} />
        )}
        <Why subject={term} question={question} linkToWhy={linkToWhy} />
      </div>
    </Page>
  );
}

function Matches({ text }: { text: string }): VNode {
  const { name, api, status } = useDataset();
  const matches = useLoad((signal) => search(api, text, signal), [name, text], status.revision);
  return (
    <Panel title={text === '' ? 'Some places to start' : `Names with “${text}”`}>
      <Loaded from={matches}>
        {(rows) =>
          rows.length > 0 ? (
            <ul class="matches">
              {rows.map(([resource, label]) => (
                <li key={resource}>
                  <Term term={resource} /> {label !== '' && <Term term={label} />}
                </li>
              ))}
            </ul>
          ) : (
            <Empty title="Nothing found">
              {text === '' ? (
                <a href={linkTo(name)}>Upload some data first.</a>
              ) : (
                'Try fewer letters, or a whole IRI.'
              )}
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}
