import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Violation } from '../server/index.js';
import { useFirst } from './controls.js';
import { ProofTree } from './proof.js';
import { Icon } from './icon.js';
import { Statement } from './term.js';

export function Violations({ violations }: { violations: readonly Violation[] }): VNode {
  const [shown, more] = useFirst(violations, 25);
  return (
    <div class="violations">
      <ul>
        {shown.map((violation) => (
          <Entry key={violation.proof.triple} violation={violation} />
        ))}
      </ul>
      {more}
    </div>
  );
}

function Entry({ violation: { severity, message, proof } }: { violation: Violation }): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <div class="violation">
        <span class={`badge ${severity === 'error' ? 'bad' : 'warning'}`}>{severity}</span>
        <Statement line={message} />
        <button type="button" class="badge deduced" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Proof <Icon name="chevron" />
        </button>
      </div>
      {isOpen && <ProofTree proof={proof} />}
    </li>
  );
}
