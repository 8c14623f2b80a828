import type { VNode } from 'preact';
import type { Change, Receipt } from '../server/index.js';
import type { Action } from '../state/use-action.js';
import { ChangeView, ReceiptNotice } from './change.js';
import { Busy, Failure } from './states.js';
import { Warnings } from './warnings.js';

/** How a write ended, or its dry run. */
export function WriteOutcome({
  action: { isBusy, result, error },
}: {
  action: Action<Change | Receipt>;
}): VNode {
  if (isBusy) return <Busy>Reasoning…</Busy>;
  if (!result) return <Failure error={error} />;
  if (!('counts' in result)) return <ReceiptNotice receipt={result} />;
  return (
    <section class="preview" aria-label="Preview">
      <p class="notice" role="status">
        This is a dry run. Nothing was kept.
      </p>
      <Warnings warnings={result.warnings} />
      <ChangeView change={result} />
    </section>
  );
}
