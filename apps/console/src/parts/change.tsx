import type { VNode } from 'preact';
import type { Change, Receipt } from '../server/index.js';
import { useFirst } from './controls.js';
import { count, counted } from './format.js';
import { Statement } from './term.js';
import { Warnings } from './warnings.js';

const GROUPS = [
  { side: 'asserted', list: 'added', sign: '+', noun: 'fact', verb: 'added' },
  { side: 'asserted', list: 'removed', sign: '−', noun: 'fact', verb: 'removed' },
  { side: 'inferred', list: 'added', sign: '+', noun: 'deduction', verb: 'added' },
  { side: 'inferred', list: 'removed', sign: '−', noun: 'deduction', verb: 'withdrawn' },
] as const;

type Group = (typeof GROUPS)[number];
type Counts = Pick<Receipt, 'asserted' | 'inferred'>;

function describe({ side, list, noun, verb }: Group, counts: Counts): string {
  return `${counted(counts[side][list], noun)} ${verb}`;
}

function groupsIn(counts: Counts): Group[] {
  return GROUPS.filter(({ side, list }) => counts[side][list] > 0);
}

export function describeReceipt(receipt: Receipt): string {
  const parts = groupsIn(receipt).map((group) => describe(group, receipt));
  return `Revision ${receipt.revision}: ${parts.join(', ') || 'no triple changed'}.`;
}

export function ReceiptNotice({ receipt }: { receipt: Receipt }): VNode {
  return (
    <>
      <p class="notice good" role="status">
        {describeReceipt(receipt)}
      </p>
      <Warnings warnings={receipt.warnings} />
    </>
  );
}

/** What a commit did, or a dry run would do. */
export function ChangeView({ change }: { change: Change }): VNode {
  const groups = groupsIn(change.counts);
  if (groups.length === 0) return <p class="muted">No triple changes.</p>;
  return (
    <div class="change">
      {groups.map((group) => (
        <Lines key={group.side + group.list} group={group} change={change} />
      ))}
    </div>
  );
}

function Lines({ group, change }: { group: Group; change: Change }): VNode {
  const { side, list, sign } = group;
  const lines = change[side][list];
  const [shown, more] = useFirst(lines, 5);
  const rest = change.counts[side][list] - lines.length;
  const title = describe(group, change.counts);
  return (
    <div>
      <p class={`lines-title ${side}`}>{title}</p>
      <ul class={`lines ${list} ${side}`} aria-label={title}>
        {shown.map((line) => (
          <li>
            <span class="sign" aria-hidden="true">
              {sign}
            </span>
            <Statement line={line} />
          </li>
        ))}
      </ul>
      {more || (rest > 0 && <p class="muted">And {count(rest)} more.</p>)}
    </div>
  );
}
