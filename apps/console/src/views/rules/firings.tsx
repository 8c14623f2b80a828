import type { VNode } from 'preact';
import { useFirst } from '../../parts/controls.js';
import { count } from '../../parts/format.js';
import { Panel } from '../../parts/layout.js';
import { Bar } from '../../parts/tally.js';
import type { RuleStatistics } from '../../server/index.js';

export function Firings({ title, rules }: { title: string; rules: readonly RuleStatistics[] }): VNode {
  const busiestFirst = rules.toSorted((left, right) => right.firings - left.firings);
  const [shown, more] = useFirst(busiestFirst, 12);
  const most = Math.max(1, busiestFirst.at(0)?.firings ?? 0);
  return (
    <Panel title={title} tools={<small>Firings count from the reasoner's last start.</small>}>
      <div>
        <table class="firings">
          <thead>
            <tr>
              <th>Rule</th>
              <th class="figure">Deductions</th>
              <th class="figure">Firings</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {shown.map(({ name, firings, deductions }) => (
              <tr>
                <th scope="row">{name}</th>
                <td class="figure">{count(deductions)}</td>
                <td class="figure">{count(firings)}</td>
                <td>
                  <Bar share={firings / most} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        {more}
      </div>
    </Panel>
  );
}
