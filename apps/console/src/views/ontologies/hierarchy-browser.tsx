import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { iriOf, iriTerm, RDFS } from '#rdf/portable';
import { useFirst } from '../../parts/controls.js';
import { count } from '../../parts/format.js';
import { Panel } from '../../parts/layout.js';
import { Empty, Loaded } from '../../parts/states.js';
import { Name, Term } from '../../parts/term.js';
import { localName } from '../../rdf/names.js';
import { valueOf } from '../../rdf/values.js';
import type { DatasetApi, Hierarchy } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, redirect, route } from '../../state/route.js';
import { useLoad } from '../../state/use-load.js';
import { Tree, type Outline } from './tree.js';

const SUB = { classes: `<${RDFS}subClassOf>`, properties: `<${RDFS}subPropertyOf>` };
const DEFINITION = `<${RDFS}comment>|<http://www.w3.org/2004/02/skos/core#definition>`;

async function loadOutline(
  api: DatasetApi,
  kind: Hierarchy,
  signal: AbortSignal,
): Promise<Outline & { all: readonly string[] }> {
  const parents = `SELECT DISTINCT ?parent { ?child ${SUB[kind]} ?parent FILTER(isIRI(?parent) && ?child != ?parent) }`;
  const [{ children, descendants }, { rows }] = await Promise.all([
    api.hierarchy(kind, signal),
    api.select(parents, { infer: false, signal }),
  ]);
  return { roots: children, all: descendants, parents: new Set(rows.map(([parent]) => iriOf(parent))) };
}

export function HierarchyBrowser({ kind }: { kind: Hierarchy }): VNode {
  const { name, api, status } = useDataset();
  const chosen = useCell(route).parameters.get('iri') ?? undefined;
  const [filter, setFilter] = useState('');
  const outline = useLoad((signal) => loadOutline(api, kind, signal), [name, kind], status.revision);
  const linkOf = (iri: string): string => linkTo(name, 'ontologies', { tab: kind, iri });
  return (
    <Loaded from={outline}>
      {(loaded) =>
        loaded.all.length === 0 ? (
          <Empty title={`This dataset declares no ${kind}`}>
            <a href={linkTo(name)}>Upload an ontology</a>, or register one and choose it in the settings.
          </Empty>
        ) : (
          <div class="columns uneven">
            <div class="panel">
              <input
                type="search"
                aria-label={`Find among the ${kind}`}
                placeholder={`Find among ${count(loaded.all.length)} ${kind}`}
                value={filter}
                onInput={(event) => setFilter(event.currentTarget.value)}
              />
              {filter.trim() === '' ? (
                <Tree
                  kind={kind}
                  outline={loaded}
                  chosen={chosen}
                  onChoose={(iri) => redirect(linkOf(iri))}
                />
              ) : (
                <Found all={loaded.all} text={filter} linkOf={linkOf} onChoose={() => setFilter('')} />
              )}
            </div>
            {chosen === undefined ? (
              <Empty title="Pick one from the tree">The arrow keys move through it, and Enter picks.</Empty>
            ) : (
              <Details kind={kind} iri={chosen} linkOf={linkOf} />
            )}
          </div>
        )
      }
    </Loaded>
  );
}

interface ListProps {
  iris: readonly string[];
  linkOf: (iri: string) => string;
  class: string;
  onChoose?: () => void;
}

function IriList({ iris, linkOf, onChoose, class: className }: ListProps): VNode {
  const [shown, more] = useFirst(iris, 30);
  return (
    <div>
      <ul class={className}>
        {shown.map((iri) => (
          <li key={iri}>
            <a class="term" href={linkOf(iri)} onClick={onChoose}>
              <Name term={iriTerm(iri)} />
            </a>
          </li>
        ))}
      </ul>
      {more}
    </div>
  );
}

function Found({
  all,
  text,
  ...list
}: { all: readonly string[]; text: string } & Pick<ListProps, 'linkOf' | 'onChoose'>): VNode {
  const { names } = useDataset();
  const wanted = text.trim().toLowerCase();
  const found = all
    .filter((iri) => (names.shorten(iri) ?? iri).toLowerCase().includes(wanted))
    .sort((left, right) => localName(left).length - localName(right).length);
  if (found.length === 0) return <p class="muted">No name has that text. Try fewer letters.</p>;
  return <IriList class="matches" iris={found} {...list} />;
}

function Details({
  kind,
  iri,
  linkOf,
}: {
  kind: Hierarchy;
  iri: string;
  linkOf: (iri: string) => string;
}): VNode {
  const { name, api, status } = useDataset();
  const term = iriTerm(iri);
  const details = useLoad(
    async (signal) => {
      const uses = kind === 'classes' ? `[] a ${term}` : `[] ${term} []`;
      const summary = `SELECT ?uses ?text { { SELECT (COUNT(*) AS ?uses) { ${uses} } } OPTIONAL { ${term} ${DEFINITION} ?text } } LIMIT 1`;
      const [relatives, { rows }] = await Promise.all([
        api.hierarchy(kind, signal, iri),
        api.select(summary, { signal }),
      ]);
      return { ...relatives, uses: Number(valueOf(rows[0][0])), definition: valueOf(rows[0][1]) };
    },
    [name, kind, iri],
    status.revision,
  );
  const propertyLink = (property: string): string =>
    linkTo(name, 'ontologies', { tab: 'properties', iri: property });
  return (
    <Panel title={localName(iri)} tools={<Term term={term} />}>
      <Loaded from={details}>
        {({ definition, uses, parents, children, equivalents, descendants, declaredProperties = [] }) => (
          <>
            {definition !== '' && <p class="prose">{definition}</p>}
            <dl class="pairs">
              <div>
                <dt>{kind === 'classes' ? 'Members' : 'Uses'}</dt>
                <dd>{count(uses)}</dd>
              </div>
              <div>
                <dt>Descendants</dt>
                <dd>{count(descendants.length)}</dd>
              </div>
              {Object.entries({
                Parents: parents,
                Equivalents: equivalents,
                Children: children,
                Properties: declaredProperties,
              }).map(
                ([title, iris]) =>
                  iris.length > 0 && (
                    <div key={title}>
                      <dt>{title}</dt>
                      <dd>
                        <IriList
                          class="chips"
                          iris={iris}
                          linkOf={title === 'Properties' ? propertyLink : linkOf}
                        />
                      </dd>
                    </div>
                  ),
              )}
            </dl>
          </>
        )}
      </Loaded>
    </Panel>
  );
}
