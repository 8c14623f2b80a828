import type { VNode } from 'preact';
import { counted } from '../../parts/format.js';
import { Panel } from '../../parts/layout.js';
import { Empty, Loaded } from '../../parts/states.js';
import { Violations } from '../../parts/violations.js';
import { useDataset } from '../../state/dataset.js';
import { linkTo } from '../../state/route.js';
import { useCostlyLoad } from '../../state/use-load.js';

export function Validation(): VNode {
  const { name, api, status } = useDataset();
  return (
    <Loaded from={useCostlyLoad((signal) => api.violations(signal), [name], status.revision)}>
      {(violations) => {
        const [errors, warnings] = ['error', 'warning'].map((kind) =>
          violations.filter(({ severity }) => severity === kind),
        );
        return violations.length === 0 ? (
          <Empty title="No violations">
            They come from the inconsistencies that <a href={linkTo(name, 'settings')}>OWL 2 RL</a> finds, and
            from <a href={linkTo(name, 'rules')}>rules</a> that conclude <code>rb:violation</code>.
          </Empty>
        ) : (
          <Panel title={`${counted(errors.length, 'error')} and ${counted(warnings.length, 'warning')}`}>
            <Violations violations={[...errors, ...warnings]} />
          </Panel>
        );
      }}
    </Loaded>
  );
}
