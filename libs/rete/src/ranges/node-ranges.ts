import { NO_TERM, type Row } from '#rdf';
import type { JoinNode } from '../network/join-node.js';
import type { Candidates } from '../network/matcher.js';
import type { CallContext, Operand } from '../program.js';
import { BodyFormulas, type Bindings } from './formulas.js';
import type { Memories } from './memories.js';
import { bestLookup, variablesOfPart, type Plan } from './plans.js';
import { measure, soughtInterval, type Interval } from './positions.js';
import { keyOf, type Filing, type RangeMemory } from './range-memory.js';

/** When a search may fill the memory that it needs: at once, after it has been missed before, or not at all. */
export type Filling = 'now' | 'if missed' | 'never';

/** What is known about the comparisons of one join node, and the memories that it has asked for. */
export class NodeRanges {
  readonly formulas: BodyFormulas;
  /** What to let go of with the node. */
  readonly helpers: JoinNode[] = [];
  private readonly variables: readonly Operand[];
  /** By the variables that are known. */
  private readonly lookups = new Map<string, Plan | undefined>();
  private readonly held = new Map<Filing, RangeMemory>();

  constructor(
    readonly node: JoinNode,
    private readonly memories: Memories,
    private readonly context: CallContext,
  ) {
    const { patterns } = (this.formulas = new BodyFormulas(node.body));
    this.variables = [...variablesOfPart(patterns, [...patterns.keys()])];
  }

  /** Nothing unless it is filled. */
  memoryFor(filing: Filing, filling: Filling): RangeMemory | undefined {
    let memory = this.held.get(filing);
    if (memory === undefined) this.held.set(filing, (memory = this.memories.hold(filing)));
    if (filling === 'now' || (filling === 'if missed' && memory.missed++ > 0)) this.memories.fill(memory);
    return memory.isFilled ? memory : undefined;
  }

  /** The rows that some open patterns can have, if the tests leave no more than `most` ways. */
  seek(registers: Int32Array, most: number, filling: Filling): Candidates | undefined {
    const bindings: Bindings = (variable) => registers[this.node.slotOf(variable)];
    const known = this.variables.filter((variable) => bindings(variable) !== NO_TERM);
    const name = known.join('\t');
    if (!this.lookups.has(name)) this.lookups.set(name, bestLookup(this.formulas, new Set(known)));
    const plan = this.lookups.get(name);
    const memory = plan && this.memoryFor(plan.filing, filling);
    const rows = memory && this.find(plan, memory, bindings, most);
    return rows && { patterns: plan.part, rows };
  }

  dispose(): void {
    for (const memory of this.held.values()) this.memories.release(memory);
    for (const helper of this.helpers) helper.dispose();
  }

  private find(plan: Plan, memory: RangeMemory, bindings: Bindings, most: number): Row[] | undefined {
    const { context } = this;
    const { keys, from, to } = plan.filing;
    const upper = measure(from.sought, bindings, context);
    const lower = to === from ? upper : measure(to.sought, bindings, context);
    const intervalsFor = (traits: number): Interval[] => [
      { low: soughtInterval(lower, traits, to).low, high: soughtInterval(upper, traits, from).high },
    ];
    return memory.find(keyOf(keys, plan.soughtKeys, bindings, context), intervalsFor, most);
  }
}
