import type { VNode } from 'preact';
import { Icon } from '../../parts/icon.js';
import { Page, TabLink } from '../../parts/layout.js';
import { Loaded } from '../../parts/states.js';
import { WriteOutcome } from '../../parts/write-outcome.js';
import { writes, type Change, type Receipt } from '../../server/index.js';
import { useCell } from '../../state/cell.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo, route } from '../../state/route.js';
import { useAction } from '../../state/use-action.js';
import { useLoad } from '../../state/use-load.js';
import { Firings } from './firings.js';
import { RuleEditor } from './rule-editor.js';

export function RulesView(): VNode {
  const { name, api, status } = useDataset();
  const { parameters } = useCell(route);
  const listing = useLoad(
    async (signal) => {
      const { files, regimes } = await api.rules(signal);
      const withText = files.map(async (file) => ({ ...file, text: await api.ruleFile(file.name, signal) }));
      return { files: await Promise.all(withText), regimes };
    },
    [name],
    // The status may lag behind a save by one poll.
    `${status.revision} ${useCell(writes)}`,
  );
  const writing = useAction<Change | Receipt>();
  return (
    <Page title="Rules">
      <Loaded from={listing}>
        {({ files, regimes }) => {
          const wanted = parameters.get('file');
          const file = parameters.has('new')
            ? undefined
            : (files.find((entry) => entry.name === wanted) ?? files.at(0));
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
              {file && <Firings title={`Rules of ${file.name}`} rules={file.rules} />}
              {regimes.map(({ name: regime, rules }) => (
                <Firings key={regime} title={`Built-in rules: ${regime}`} rules={rules} />
              ))}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
