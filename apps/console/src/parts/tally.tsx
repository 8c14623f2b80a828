import type { ComponentChildren, VNode } from 'preact';
import { useFirst } from './controls.js';
import { count } from './format.js';

/** Counts with bars, in the order given. */
export function Tally({ entries }: { entries: readonly (readonly [ComponentChildren, number])[] }): VNode {
  const [shown, more] = useFirst(entries, 10);
  const most = Math.max(1, ...entries.map(([, value]) => value));
  return (
    <div>
      <ul class="tally">
        {shown.map(([label, value]) => (
          <li>
            <span>{label}</span>
            <span class="figure">{count(value)}</span>
            <Bar share={value / most} />
          </li>
        ))}
      </ul>
      {more}
    </div>
  );
}

export function Bar({ share }: { share: number }): VNode {
  return <span class="bar" style={{ '--share': String(share) }} />;
}
