// Proofs, and the reasons for their absence, as trees.
import type { Candidate, Proof, Violation } from '#client';

interface Branch {
  readonly label: string;
  readonly children?: readonly Branch[];
}

function drawn({ label, children = [] }: Branch): string[] {
  const below = children.flatMap((child, index) => {
    const [first, rest] = index === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return drawn(child).map((line, place) => (place === 0 ? first : rest) + line);
  });
  return [label, ...below];
}

const withoutDot = (triple: string): string => triple.replace(/ \.$/, '');

function groundOf({ asserted, rule, lemma }: Proof): string {
  if (lemma !== undefined) return `see lemma ${lemma + 1}`;
  if (asserted) return 'asserted';
  return rule === undefined ? 'holds' : `by ${rule}`;
}

function branchOf(proof: Proof): Branch {
  const conditions = (proof.conditions ?? []).map((condition) => ({ label: `${condition}  (holds)` }));
  return {
    label: `${withoutDot(proof.triple)}  (${groundOf(proof)})`,
    children: [...proof.premises.map(branchOf), ...conditions],
  };
}

export function proofLines(proof: Proof): string[] {
  const lemmas = (proof.lemmas ?? []).flatMap((lemma, index) => [
    '',
    `Lemma ${index + 1}`,
    ...drawn(branchOf(lemma)),
  ]);
  return [...drawn(branchOf(proof)), ...lemmas];
}

export function whyNotLines(triple: string, candidates: readonly Candidate[]): string[] {
  const leaves = (verb: string, premises: readonly string[]): Branch[] =>
    premises.map((premise) => ({ label: `${verb} ${withoutDot(premise)}` }));
  return drawn({
    label: `${withoutDot(triple)} does not hold${candidates.length === 0 ? ', and no rule could give it' : ''}.`,
    children: candidates.map(({ rule, matched, missing, blockedBy }) => ({
      label: `The rule ${rule}`,
      children: [
        ...leaves('has', matched),
        ...leaves('lacks', missing),
        ...leaves('is blocked by', blockedBy),
      ],
    })),
  });
}

export function violationLines(violations: readonly Violation[], withProofs = false): string[] {
  return violations.flatMap(({ severity, rule, message, proof }) =>
    drawn({
      label: `${severity}: ${message}  (${rule})`,
      children: withProofs ? proof.premises.map(branchOf) : [],
    }),
  );
}
