/** Collects the implications and operators that one rule is compiled to, and names its internal relations. */
import { RDF_TYPE, stringTerm, type TermText } from '#rdf';
import {
  demandRelation,
  isRelation,
  isVariable,
  relationTerm,
  type AggregateSpec,
  type Implication,
  type Operand,
  type OperatorSpec,
  type Pattern,
} from '../program.js';
import { partsOf, showTerm, UNIT } from '../tuples.js';
import { digest, packCall, tupleCalls } from './calls.js';
import { withoutClock } from './clock-keys.js';
import { Conjunction } from './conjunction.js';

export interface Negation {
  /** The bound variables that the negated part reads. */
  readonly keys: readonly Operand[];
  /** Given a body that binds the keys, the ways to block them. */
  readonly blockers: (demanded: Conjunction) => readonly Conjunction[];
  /** Whether the rule's heads follow directly from this absence, so that it may be a default-value rule. */
  readonly isOutermost: boolean;
  readonly describe: (show: (operand: Operand) => string) => string;
}

export class RuleBuilder {
  readonly implications: Implication[] = [];
  readonly operators: OperatorSpec[] = [];
  /** The keys of the negations that turned out to negate a head. */
  ownNegationKeys: Operand[] | undefined;
  private counter = 0;
  private id: string | undefined;

  /**
   * @param identity Equal only for rules that mean the same, which then share their relations.
   * @param heads What the rule concludes.
   */
  constructor(
    private readonly identity: () => string,
    private readonly heads: readonly Pattern[],
  ) {}

  /** No rule language can spell a variable with a space. */
  variable(): Operand {
    return `? ${this.counter++}`;
  }

  name(purpose: string): string {
    return `${purpose} ${(this.id ??= digest(this.identity()))}.${this.counter++}`;
  }

  conclude(body: Conjunction, implication: Omit<Implication, 'patterns' | 'calls'>): void {
    if (!body.isImpossible)
      this.implications.push({ patterns: [...body.patterns], calls: [...body.calls], ...implication });
  }

  /** Adds `body → relation(operands)`. */
  derive(body: Conjunction, relation: TermText, operands: readonly Operand[]): void {
    const packed = Conjunction.of(body);
    const [subject = UNIT, ...rest] = operands;
    this.conclude(packed, { heads: [[subject, relation, this.pack(packed, rest)]], isHelper: true });
  }

  /** Adds `relation(operands)` to the body. */
  read(body: Conjunction, relation: TermText, operands: readonly Operand[]): Conjunction {
    const [subject = UNIT, ...rest] = operands;
    return body.match([subject, relation, this.unpack(body, rest)]);
  }

  /** One operand that stands for all of `parts`, which are bound. */
  pack(body: Conjunction, parts: readonly Operand[]): Operand {
    if (parts.length <= 1) return parts.at(0) ?? UNIT;
    const tuple = this.variable();
    body.call(packCall(parts, tuple));
    return tuple;
  }

  /** The counterpart of `pack`, for an operand that a pattern is about to bind. */
  unpack(body: Conjunction, parts: readonly Operand[]): Operand {
    if (parts.length <= 1) return parts.at(0) ?? UNIT;
    const tuple = this.variable();
    body.call(...tupleCalls(parts, tuple));
    return tuple;
  }

  /** A term that differs for each match of the body, and for each `branch`. */
  identify(body: Conjunction, branch: number): Operand {
    return this.pack(body, [stringTerm(String(branch)), ...withoutClock(body, [...body.bound]).keys]);
  }

  negatesHead(patterns: readonly Pattern[]): boolean {
    return patterns.some((pattern) => this.heads.some((head) => mayOverlap(pattern, head)));
  }

  /** Adds to the body that nothing blocks its keys. */
  negate(body: Conjunction, { keys: read, blockers, isOutermost, describe }: Negation): void {
    if (body.isImpossible) return;
    const { keys, reading } = withoutClock(body, read);
    const demand = demandRelation(this.name('absence'));
    const input = relationTerm(this.name('blocker'));
    const output = relationTerm(this.name('absence'));
    this.derive(body, demand, keys);
    const ways = blockers(Conjunction.of(this.read(new Conjunction(), demand, keys), reading));
    for (const way of ways) this.derive(way, input, keys);
    const negatesOwnHead = isOutermost && ways.some((way) => this.negatesHead(way.patterns));
    if (negatesOwnHead) this.ownNegationKeys = [...(this.ownNegationKeys ?? []), ...read];
    this.operators.push({
      kind: 'absence',
      demand,
      input,
      output,
      negatesOwnHead,
      describe(subject, object) {
        const terms = [subject, ...unpacked(object, keys.length - 1)];
        return describe((operand) => {
          if (keys.includes(operand)) return showTerm(terms[keys.indexOf(operand)]);
          return read.includes(operand) ? 'what the clock gives now' : showTerm(operand);
        });
      },
    });
    this.read(body, output, keys);
  }

  /** Adds an aggregate. `derive` its members as `input(group, …)`, and `read` `output(group, …)`. */
  aggregate(
    name: string,
    behaviour: Pick<AggregateSpec, 'newReducer' | 'isExtreme' | 'describe'>,
  ): AggregateSpec {
    const [input, output] = [relationTerm(`member of ${name}`), relationTerm(name)];
    const spec: AggregateSpec = { kind: 'aggregate', input, output, ...behaviour };
    this.operators.push(spec);
    return spec;
  }
}

/** The terms that `pack` made one term of. */
export function unpacked(term: TermText, count: number): TermText[] {
  return count === 1 ? [term] : partsOf(term);
}

/** Whether two patterns are about the same property, or the same class. */
function mayOverlap([, predicate, object]: Pattern, [, headPredicate, headObject]: Pattern): boolean {
  if (predicate !== headPredicate) {
    const isOpen = isVariable(predicate) || isVariable(headPredicate);
    return isOpen && !isRelation(predicate) && !isRelation(headPredicate);
  }
  return predicate !== RDF_TYPE || object === headObject || isVariable(object) || isVariable(headObject);
}
