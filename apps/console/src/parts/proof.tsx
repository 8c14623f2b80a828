import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Proof } from '../server/index.js';
import { Icon } from './icon.js';
import { Statement } from './term.js';

/** A proof opens level by level, for as long as it has no more steps than this. */
const STEPS_AT_FIRST = 40;

type Lemmas = readonly Proof[];

function premisesOf(step: Proof, lemmas: Lemmas): readonly Proof[] {
  return (step.lemma === undefined ? step : lemmas[step.lemma]).premises;
}

function levelsThatFit(root: Proof, lemmas: Lemmas): number {
  let [levels, steps] = [0, 0];
  for (let level = [root]; level.length > 0 && levels < 8; levels++) {
    level = level.flatMap((step) => premisesOf(step, lemmas));
    if ((steps += level.length) > STEPS_AT_FIRST) break;
  }
  return Math.max(1, levels);
}

export function ProofTree({ proof }: { proof: Proof }): VNode {
  const { lemmas = [] } = proof;
  return (
    <ul class="proof" aria-label="Proof">
      <Step step={proof} lemmas={lemmas} levels={levelsThatFit(proof, lemmas)} />
    </ul>
  );
}

function Step({ step, lemmas, levels }: { step: Proof; lemmas: Lemmas; levels: number }): VNode {
  const [openLevels, setOpenLevels] = useState(levels);
  const { triple, rule, asserted, conditions = [] } = step;
  const premises = premisesOf(step, lemmas);
  const hasReasons = premises.length + conditions.length > 0;
  const isOpen = hasReasons && openLevels > 0;
  const by = (
    <>
      <Icon name="therefore" /> {rule}
    </>
  );
  return (
    <li>
      <div class={`step ${rule === undefined ? '' : 'deduced'}`}>
        <Statement line={triple} />
        {rule === undefined && <span class="badge">{asserted ? 'asserted' : 'holds'}</span>}
        {rule !== undefined && !hasReasons && <span class="badge deduced">{by}</span>}
        {rule !== undefined && hasReasons && (
          <button
            type="button"
            class="badge deduced"
            aria-label={`By the rule ${rule}`}
            aria-expanded={isOpen}
            onClick={() => setOpenLevels(isOpen ? 0 : levelsThatFit(step, lemmas))}
          >
            {by} <Icon name="chevron" />
          </button>
        )}
      </div>
      {isOpen && (
        <ul>
          {premises.map((premise) => (
            <Step key={premise.triple} step={premise} lemmas={lemmas} levels={openLevels - 1} />
          ))}
          {conditions.map((condition) => (
            <li key={condition}>
              <div class="step">
                <Statement line={condition} />
                <span class="badge">holds</span>
              </div>
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}
