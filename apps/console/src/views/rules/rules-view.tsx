import type { VNode } from 'preact';
import { Icon } from '../../parts/icon.js';
import { Page, TabLink } from '../../parts/layout.js';
import { Failure, Loaded } from '../../parts/states.js';
import { WriteOutcome } from '../../parts/write-outcome.js';
import { writes, type Change, type Receipt } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, route } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { useCostlyLoad, useLoad } from '../../state/use-load.js';
import { Firings } from './firings.js';
import { RuleEditor } from './rule-editor.js';

export function RulesView(): VNode {
  const { name, api, status } = useDataset();
  const { parameters } = useCell(route);
  // The status may lag behind a save by one poll.
  const version = `${status.revision} ${useCell(writes)}`;
  const listing = useLoad((signal) => api.ruleFiles(signal), [name], version);
  const counts = useCostlyLoad((signal) => api.rules(signal), [name], version);
  const writing = useAction<Change | Receipt>();
  return (
    <Page title="Rules">
      <Loaded from={listing}>
        {(files) => {
          const wanted = parameters.get('file');
          const file = parameters.has('new')
            ? undefined
            : (files.find((entry) => entry.name === wanted) ?? files.at(0));
          const counted = counts.value?.files.find((entry) => entry.name === file?.name);
          return (
            <>
              <nav class="tabs" aria-label="Rule files" onClick={writing.reset}>
                {files.map((entry) => (
                  <TabLink href={linkTo(name, 'rules', { file: entry.name })} isCurrent={entry === file}>
                    {entry.name}
                  </TabLink>
                ))}
                <TabLink href={linkTo(name, 'rules', { new: 'true' })} isCurrent={!file}>
                  <Icon name="plus" /> New file
                </TabLink>
              </nav>
              <RuleEditor
                key={file?.name ?? ''}
                file={file}
                taken={files.map((entry) => entry.name)}
                writing={writing}
              />
              <WriteOutcome action={writing} />
              {listing.error === undefined && <Failure error={counts.error} retry={counts.reload} />}
              {counted && <Firings title={`Rules of ${counted.name}`} rules={counted.rules} />}
              {counts.value?.regimes.map(({ name: regime, rules }) => (
                <Firings key={regime} title={`Built-in rules: ${regime}`} rules={rules} />
              ))}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
