import { NO_TERM, type Dictionary, type TermId } from '#rdf';
import {
  isVariable,
  type Body,
  type Call,
  type CompiledRule,
  type Implication,
  type Operand,
} from '../program.js';

/** An index into a match's registers. */
export type Slot = number;

export interface SlottedCall {
  readonly call: Call;
  /** The inputs, then the outputs. */
  readonly slots: readonly Slot[];
  /** Scratch space for the call's arguments. */
  readonly values: TermId[];
}

/** The conclusions that one implication draws from a join node's matches. */
export class Production {
  /** The rules that hold this implication. It is in the network while there is one. */
  readonly owners: CompiledRule[] = [];
  /** Whether the facts' counts include its instances. */
  isCounted = false;
  /** How many instances it has found, including those that were withdrawn since. */
  firings = 0;
  /** The transaction that last changed `firings`, and the count before that. */
  firedIn = 0;
  earlierFirings = 0;
  /** Three slots a head. */
  readonly heads: readonly Slot[];
  readonly prints: readonly (readonly Slot[])[];

  constructor(
    readonly key: string,
    readonly node: JoinNode,
    readonly implication: Implication,
  ) {
    const slotOf = node.slotsFor(implication);
    this.heads = implication.heads.flatMap((head) => head.map(slotOf));
    this.prints = implication.prints?.map((line) => line.map(slotOf)) ?? [];
  }

  get ruleName(): string {
    return this.owners[0].name;
  }
}

/**
 * A body, shared by all the productions that have it, whatever they call its variables.
 * It keeps no matches: the store's indexes and the alpha nodes hold its memories.
 */
export class JoinNode {
  /** The registers at the start of a match: the variables, unbound, and then the constants. */
  readonly template: TermId[];
  /** Three slots a pattern. */
  readonly patterns: readonly Slot[];
  readonly patternCount: number;
  readonly calls: readonly SlottedCall[];
  readonly variables: ReadonlyMap<Operand, Slot>;
  /** Whether some call compares or computes, so that an index of values may narrow a search. */
  readonly compares: boolean;
  productions: Production[] = [];
  private readonly constants = new Map<TermId, Slot>();

  constructor(
    readonly key: string,
    readonly body: Body,
    private readonly dictionary: Dictionary,
  ) {
    this.variables = numberVariables(body);
    this.compares = body.calls.some(compares);
    this.template = Array.from(this.variables, () => NO_TERM);
    const slotOf = this.slotsFor(body);
    this.patterns = body.patterns.flatMap((pattern) => pattern.map(slotOf));
    this.patternCount = body.patterns.length;
    this.calls = body.calls.map((call) => {
      const slots = [...call.inputs, ...call.outputs].map(slotOf);
      return { call, slots, values: slots.map(() => NO_TERM) };
    });
  }

  /** Maps the operands of `body`, which must be this node's, to slots. A new constant gets one, and is retained. */
  slotsFor(body: Body): (operand: Operand) => Slot {
    const variables = numberVariables(body);
    return (operand) => {
      const variable = variables.get(operand);
      if (variable !== undefined) return variable;
      if (isVariable(operand)) throw new Error(`Nothing in the body binds ${operand}`);
      const term = this.dictionary.intern(operand);
      const slot = this.constants.get(term);
      if (slot !== undefined) return slot;
      this.dictionary.retain(term);
      this.constants.set(term, this.template.length);
      return this.template.push(term) - 1;
    };
  }

  /** For a variable as the node's own body calls it. */
  slotOf(variable: Operand): Slot {
    const slot = this.variables.get(variable);
    if (slot === undefined) throw new Error(`Nothing in the body binds ${variable}`);
    return slot;
  }

  /** The constant in one of a pattern's three places, or `NO_TERM`. */
  termAt(pattern: number, place: number): TermId {
    return this.template[this.patterns[pattern * 3 + place]];
  }

  /** The variables whose terms some production uses. */
  concludedVariables(): Operand[] {
    const slots = new Set(this.productions.flatMap(({ heads, prints }) => [...heads, ...prints.flat()]));
    return [...this.variables.keys()].filter((_, slot) => slots.has(slot));
  }

  /** Whether one of its patterns has this predicate. */
  reads(predicate: TermId): boolean {
    return this.patterns.some((slot, at) => at % 3 === 1 && this.template[slot] === predicate);
  }

  /** Lets go of the constants. The node is of no use afterwards. */
  dispose(): void {
    for (const term of this.template) if (term !== NO_TERM) this.dictionary.release(term);
  }
}

function compares({ law, outputs, unfold }: Call): boolean {
  if (law === undefined) return outputs.length > 0 || unfold !== undefined;
  return law !== 'tuple' && law !== 'copy' && law !== 'differs';
}

/** Numbers a body's variables in the order of their first use. */
export function numberVariables({ patterns, calls }: Body): Map<Operand, Slot> {
  const numbers = new Map<Operand, Slot>();
  const visit = (operand: Operand): void => {
    if (isVariable(operand) && !numbers.has(operand)) numbers.set(operand, numbers.size);
  };
  for (const pattern of patterns) pattern.forEach(visit);
  for (const call of calls) [...call.inputs, ...call.outputs].forEach(visit);
  return numbers;
}

/** What the network matches for an implication. */
export function guardedBody({ patterns, calls, guards }: Implication): Body {
  return guards
    ? { patterns: [...patterns, ...guards.patterns], calls: [...calls, ...guards.calls] }
    : { patterns, calls };
}

/** Equal for bodies, and for whole implications, that differ only in the names of their variables. */
export function sharingKeys(implication: Implication): { body: string; whole: string } {
  const numbers = numberVariables(implication);
  const list = (operands: readonly Operand[]): string =>
    operands.map((operand) => numbers.get(operand) ?? operand).join('\t');
  const guarded = guardedBody(implication);
  const calls = guarded.calls.map((call) => `${call.key}\t${list(call.inputs)}\v${list(call.outputs)}`);
  const body = [...guarded.patterns.map(list), ...calls].join('\n');
  const prints = implication.prints?.map(list) ?? [];
  const whole = `${body}\f${implication.heads.map(list).join('\n')}\f${prints.join('\n')}\f${implication.followsLinks ?? false} ${implication.isOfGroup ?? false}`;
  // Axioms have nothing to share, and on one node each would start from the constants of all.
  return { body: body || whole, whole };
}
