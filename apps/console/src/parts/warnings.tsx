import type { VNode } from 'preact';
import type { Warning } from '../server/index.js';

export function Warnings({ warnings }: { warnings: readonly Warning[] | undefined }): VNode | null {
  if (!warnings) return null;
  return (
    <ul class="warnings" aria-label="Warnings">
      {warnings.map(({ detail }) => (
        <li class="notice">{detail}</li>
      ))}
    </ul>
  );
}
