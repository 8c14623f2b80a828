import type { VNode } from 'preact';
import { Page, TabLink } from '../../parts/layout.js';
import { useCell } from '../../state/cell.js';
import { linkTo, route } from '../../state/route.js';
import { Context } from './context.js';
import { HierarchyBrowser } from './hierarchy-browser.js';
import { Registry } from './registry.js';
import { Validation } from './validation.js';

const SHARED = { Registry: <Registry />, Context: <Context /> };
const OF_DATASET = {
  Classes: <HierarchyBrowser key="classes" kind="classes" />,
  Properties: <HierarchyBrowser key="properties" kind="properties" />,
  Violations: <Validation />,
};

export function OntologiesView(): VNode {
  const { dataset, parameters } = useCell(route);
  const tabs = Object.entries(dataset === undefined ? SHARED : { ...OF_DATASET, ...SHARED });
  const [current, content] = tabs.find(([title]) => title.toLowerCase() === parameters.get('tab')) ?? tabs[0];
  return (
    <Page title="Ontologies">
      <nav class="tabs" aria-label="Ontologies">
        {tabs.map(([title]) => (
          <TabLink
            href={linkTo(dataset, 'ontologies', { tab: title.toLowerCase() })}
            isCurrent={title === current}
          >
            {title}
          </TabLink>
        ))}
      </nav>
      {content}
    </Page>
  );
}
