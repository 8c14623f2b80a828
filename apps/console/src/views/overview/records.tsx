import type { VNode } from 'preact';
import { counted } from '../../parts/format.js';
import { Panel } from '../../parts/layout.js';
import { Loaded } from '../../parts/states.js';
import { Tally } from '../../parts/tally.js';
import { useDataset } from '../../state/dataset.js';
import { useCostlyLoad } from '../../state/use-load.js';

export function Records(): VNode {
  const { name, api, status } = useDataset();
  const counts = useCostlyLoad((signal) => api.recordCounts(signal), [name], status.revision);
  const hasHistory = (counts.value?.activities ?? 0) > 0;
  return (
    <Panel title="Records" tools={hasHistory && <a href={`${api.url}/activity-stream`}>Activity stream</a>}>
      <Loaded from={counts}>
        {({ records, activities, types }) =>
          hasHistory ? (
            <>
              <p class="muted">
                {counted(records, 'record')}, after {counted(activities, 'change')}.
              </p>
              <Tally entries={types.map((entry) => [entry.type ?? <em>no type</em>, entry.records])} />
            </>
          ) : (
            <p class="muted">
              None yet. To keep JSON-LD documents with their history, post them to <code>/{name}/ingest</code>
              .
            </p>
          )
        }
      </Loaded>
    </Panel>
  );
}
