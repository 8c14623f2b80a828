import type { VNode } from 'preact';
import { Choice } from '../../parts/controls.js';

const REGIMES = { none: 'None: only your own rules', rdfs: 'RDFS', 'owl-rl': 'OWL 2 RL' };

export function RegimeField({ value }: { value: string }): VNode {
  return (
    <Choice
      label="Regime"
      name="regime"
      hint="Built-in rules. Yours run beside them."
      value={value}
      options={REGIMES}
    />
  );
}
