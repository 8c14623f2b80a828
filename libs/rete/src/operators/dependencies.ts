/**
 * Which of a dataset's own rules may feed which, going by the properties and objects that they spell out. It reads no
 * facts, so a change to the schema costs nothing here, and a change to the rules costs only what lies downstream.
 *
 * The graph's nodes are implications, operators, and the channels between them. A head writes to the channel of its
 * predicate and object, and to those that leave either open; a pattern reads the channels that can match it.
 */
import {
  isGuard,
  isRelation,
  isVariable,
  type CompiledRule,
  type Implication,
  type OperatorSpec,
  type Pattern,
} from '../program.js';

/** What a node is, or has upstream. */
export interface Standing {
  /** The most groups of operators on a way that leads here, its own included. */
  readonly level: number;
  /** It lies on a cycle with an operator. */
  readonly isRecursive: boolean;
  readonly hasRecursion: boolean;
  readonly hasAggregate: boolean;
  /** An operator that may be all that stops a rule from making new terms without end. */
  readonly hasBrake: boolean;
}

const GROUND: Standing = {
  level: 0,
  isRecursive: false,
  hasRecursion: false,
  hasAggregate: false,
  hasBrake: false,
};

class Node {
  readonly before = new Set<Node>();
  readonly after = new Set<Node>();
  standing = GROUND;
  /** It makes terms, and lies on a cycle with no operator. */
  mayRunAway = false;
  users = 0;

  constructor(
    readonly channel?: string,
    readonly operator?: OperatorSpec,
    readonly makesTerms = false,
  ) {}
}

export class Dependencies {
  /** By channel, by implication, and by an operator's output. */
  private readonly nodes = new Map<string | Implication, Node>();

  standingOf({ output }: OperatorSpec): Standing {
    return this.nodes.get(output)?.standing ?? GROUND;
  }

  /** Gives the operators whose standing may have changed. */
  update(removed: readonly CompiledRule[], added: readonly CompiledRule[]): OperatorSpec[] {
    const changed = new Set<Node>();
    for (const [rules, change] of [
      [added, 1],
      [removed, -1],
    ] as const) {
      for (const { implications, operators } of rules.filter(({ isOfRegime }) => !isOfRegime)) {
        for (const spec of operators) {
          const node =
            this.nodes.get(spec.output) ??
            this.link(
              spec.output,
              new Node(undefined, spec),
              [['?', spec.input, '?']],
              [['?', spec.output, '?']],
            );
          this.use(spec.output, node, change, changed);
        }
        for (const implication of implications) {
          const { patterns, heads, calls } = implication;
          const makesTerms = calls.some(({ outputs, describe }) => outputs.length > 0 && describe);
          const node =
            this.nodes.get(implication) ??
            this.link(implication, new Node(undefined, undefined, makesTerms), patterns, heads);
          this.use(implication, node, change, changed);
        }
      }
    }
    for (const node of changed) {
      // A channel that nothing reads may have every rule before it.
      for (const next of node.after) if (!next.channel || next.after.size > 0) changed.add(next);
      if (node.makesTerms)
        for (const brake of neighbours(node, 'before')) if (brake.operator) changed.add(brake);
    }
    const groups = groupsOf(changed);
    for (const group of groups) {
      const isPlainCycle = group.length > 1 && !group.some(({ operator }) => operator);
      for (const node of group) node.mayRunAway = isPlainCycle && node.makesTerms;
    }
    for (const group of groups) place(group);
    return [...changed].flatMap(({ operator }) => operator ?? []);
  }

  private link(
    key: string | Implication,
    node: Node,
    patterns: readonly Pattern[],
    heads: readonly Pattern[],
  ): Node {
    for (const channel of patterns.flatMap(channelsRead)) join(this.channel(channel), node);
    for (const channel of heads.flatMap(channelsWritten)) join(node, this.channel(channel));
    this.nodes.set(key, node);
    return node;
  }

  private use(key: string | Implication, node: Node, change: number, changed: Set<Node>): void {
    node.users += change;
    if (node.users > 0) {
      changed.add(node);
      for (const channel of node.before) if (channel.after.size === 1) changed.add(channel);
      return;
    }
    for (const brake of node.makesTerms ? neighbours(node, 'before') : [])
      if (brake.operator) changed.add(brake);
    for (const channel of node.before) channel.after.delete(node);
    for (const channel of node.after) {
      channel.before.delete(node);
      if (channel.after.size > 0) changed.add(channel);
    }
    for (const { channel = '', before, after } of [...node.before, ...node.after])
      if (before.size + after.size === 0) this.nodes.delete(channel);
    this.nodes.delete(key);
    changed.delete(node);
  }

  private channel(name: string): Node {
    let node = this.nodes.get(name);
    if (!node) this.nodes.set(name, (node = new Node(name)));
    return node;
  }
}

function join(from: Node, to: Node): void {
  from.after.add(to);
  to.before.add(from);
}

/** The nodes on the other side of its channels. */
function neighbours(node: Node, side: 'before' | 'after'): Node[] {
  return [...node[side]].flatMap((channel) => [...channel[side]]);
}

/** `?` stands for a variable of the head, and `*` for anything. No variable predicate matches a relation. */
function channelsWritten([, predicate, object]: Pattern): string[] {
  if (isGuard(predicate)) return [];
  const predicates = isRelation(predicate) ? [predicate] : [isVariable(predicate) ? '?' : predicate, '*'];
  return predicates.flatMap((first) => [`${isVariable(object) ? '?' : object}\t${first}`, `*\t${first}`]);
}

function channelsRead([, predicate, object]: Pattern): string[] {
  if (isGuard(predicate)) return [];
  const predicates = isVariable(predicate) ? ['*'] : isRelation(predicate) ? [predicate] : [predicate, '?'];
  return predicates.flatMap((first) =>
    (isVariable(object) ? ['*'] : [object, '?']).map((second) => `${second}\t${first}`),
  );
}

/** Gives the nodes of one group their standing. Those before it have theirs. */
function place(group: readonly Node[]): void {
  const operators = group.filter(({ operator }) => operator);
  const isRecursive = operators.length > 0 && group.length > 1;
  let hasRecursion = isRecursive;
  let hasAggregate = operators.some(({ operator }) => operator?.kind === 'aggregate');
  let hasBrake = operators.some((node) => neighbours(node, 'after').some(({ mayRunAway }) => mayRunAway));
  let level = 0;
  for (const node of group) node.standing = GROUND;
  for (const node of group) {
    for (const { standing } of node.before) {
      level = Math.max(level, standing.level);
      hasRecursion ||= standing.hasRecursion;
      hasAggregate ||= standing.hasAggregate;
      hasBrake ||= standing.hasBrake;
    }
  }
  const standing = {
    level: level + Math.sign(operators.length),
    isRecursive,
    hasRecursion,
    hasAggregate,
    hasBrake,
  };
  for (const node of group) node.standing = standing;
}

/** The groups of these nodes that lead to each other, upstream first: Kosaraju's two searches. */
function groupsOf(nodes: ReadonlySet<Node>): Node[][] {
  const unseen = new Set(nodes);
  const finished: Node[] = [];
  for (const root of unseen) {
    unseen.delete(root);
    for (const path = [{ node: root, rest: root.after.values() }]; path.length > 0;) {
      const { node, rest } = path[path.length - 1];
      const { value: next } = rest.next();
      if (!next) finished.push(node);
      if (!next) path.pop();
      else if (unseen.delete(next)) path.push({ node: next, rest: next.after.values() });
    }
  }
  const ungrouped = new Set(finished.reverse());
  return Array.from(ungrouped, (root) => {
    const group = [root];
    ungrouped.delete(root);
    for (const node of group)
      for (const earlier of node.before) if (ungrouped.delete(earlier)) group.push(earlier);
    return group;
  });
}
