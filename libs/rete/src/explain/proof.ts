/**
 * Builds proofs. Each step follows a founded instance, whose premises all rank below its head, so a proof is
 * finite and never rests on its own conclusion. Of a fact that rests on rounds, it proves the last round.
 */
import type { Proof } from '#dataset/answers';
import { TripleFlag, type QuadStore, type Row } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import { FactState, TIMED_RANK } from '../network/facts.js';
import type { Production } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import { LAST_ROUND, valueAt } from '../network/timeline.js';
import type { StepWriter } from './steps.js';

/** Well within what JSON writers and structured cloning can nest. */
const MAX_DEPTH = 200;
const MAX_TREE_STEPS = 10_000;

interface Step {
  readonly outline: Omit<Proof, 'premises'>;
  readonly premises: readonly Row[];
}

interface Instance {
  readonly production: Production;
  readonly premises: readonly Row[];
  readonly conditions: readonly string[];
}

export class Prover {
  constructor(
    private readonly store: QuadStore,
    private readonly network: Network,
    private readonly derivations: Derivations,
    private readonly writer: StepWriter,
  ) {}

  /** The fact must be linked. */
  prove(root: Row): Proof {
    const steps = new Map([[root, this.stepFor(root)]]);
    const shared = new Set<Row>();
    for (const { premises } of steps.values()) {
      for (const premise of premises) {
        if (steps.has(premise)) shared.add(premise);
        else steps.set(premise, this.stepFor(premise));
      }
    }
    const order = (row: Row): number => (steps.get(row)?.premises.length ? this.rankOf(row) : -1);
    const premisesFirst = [...steps].sort(([left], [right]) => order(left) - order(right));
    const tree = assemble(premisesFirst, root, new Set());
    return tree.size <= MAX_TREE_STEPS ? tree.proof : assemble(premisesFirst, root, shared).proof;
  }

  private stepFor(row: Row): Step {
    const flags = this.store.flags.get(row);
    const isVisible = (flags & (TripleFlag.Asserted | TripleFlag.Inferred)) !== 0;
    const outline = {
      triple: this.writer.fact(row),
      asserted: (flags & TripleFlag.Asserted) !== 0,
      ...(isVisible ? {} : { internal: true as const }),
    };
    const instance = this.foundedInstance(row);
    if (!instance) return { outline, premises: [] };
    const { premises, conditions } = this.throughHelpers(instance);
    return {
      outline: {
        ...outline,
        rule: instance.production.ruleName,
        ...(conditions.length > 0 && { conditions }),
      },
      premises,
    };
  }

  /** A helper is shared by rules and is an instance of none, so its premises and conditions take its place. */
  private throughHelpers(instance: Instance): Omit<Instance, 'production'> {
    const premises: Row[] = [];
    const conditions = new Set(instance.conditions);
    const unfolded = new Set<Row>();
    const open = instance.premises.toReversed();
    for (let row = open.pop(); row !== undefined; row = open.pop()) {
      if (unfolded.has(row)) continue;
      unfolded.add(row);
      const below = this.network.facts.has(row, FactState.Internal) ? this.foundedInstance(row) : undefined;
      if (below?.production.implication.isHelper) {
        open.push(...below.premises.toReversed());
        for (const condition of below.conditions) conditions.add(condition);
      } else premises.push(row);
    }
    return { premises, conditions: [...conditions] };
  }

  private rankOf(row: Row): number {
    const { facts, timed } = this.network;
    return (
      facts.rank(row) + (facts.rank(row) === TIMED_RANK ? valueAt(timed.timelineOf(row), LAST_ROUND) : 0)
    );
  }

  /** None for a fact that an operator or the input gives. */
  private foundedInstance(row: Row): Instance | undefined {
    const { network } = this;
    if (network.facts.has(row, FactState.Given)) return undefined;
    const isLogical = (premise: Row): boolean => !network.isGuard(premise);
    const isBelow = (premise: Row): boolean =>
      network.facts.holds(premise) && this.rankOf(premise) < this.rankOf(row);
    let instance: Instance | undefined;
    this.derivations.forEach(row, (production, premises) => {
      if (!premises.every(isBelow)) return true;
      const conditions = this.writer.conditions(production, this.derivations.registers);
      instance = { production, premises: premises.filter(isLogical), conditions };
      return false;
    });
    return instance;
  }
}

interface Subtree {
  readonly proof: Proof;
  readonly depth: number;
  readonly size: number;
}

/** Sets a derived step aside as a lemma if it is in `shared`, or if the tree below it is as deep as allowed. */
function assemble(premisesFirst: readonly [Row, Step][], root: Row, shared: ReadonlySet<Row>): Subtree {
  const subtrees = new Map<Row, Subtree>();
  const lemmas: Proof[] = [];
  let size = 0;
  let proof!: Proof;
  for (const [row, step] of premisesFirst) {
    const below = step.premises.flatMap((premise) => subtrees.get(premise) ?? []);
    const depth = 1 + below.reduce((deepest, subtree) => Math.max(deepest, subtree.depth), 0);
    size = below.reduce((sum, subtree) => sum + subtree.size, 1);
    proof = { ...step.outline, premises: below.map((subtree) => subtree.proof) };
    if (row === root) break;
    if (depth < MAX_DEPTH && (below.length === 0 || !shared.has(row)))
      subtrees.set(row, { proof, depth, size });
    else
      subtrees.set(row, {
        proof: { ...step.outline, premises: [], lemma: lemmas.push(proof) - 1 },
        depth: 1,
        size,
      });
  }
  return { proof: lemmas.length > 0 ? { ...proof, lemmas } : proof, depth: 0, size };
}
