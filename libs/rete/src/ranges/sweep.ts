/**
 * When the object of one pattern goes from one term to another: the matches for which that can make a difference.
 *
 * The object may reach the heads through comparisons, and through formulas of its own that give the same for both
 * terms, such as the year of the clock. Each comparison is rearranged so that the object is on its sought side, which
 * then sweeps over a stretch of the line. The outcome can differ only for the matches that are filed there.
 */
import type { Row, TermId, TripleTable } from '#rdf';
import { JoinNode } from '../network/join-node.js';
import type { Candidates, Matcher } from '../network/matcher.js';
import { CLOCK, isVariable, type CallContext, type Formula, type Operand } from '../program.js';
import { evaluate, isApplication, isComparison, variablesIn, type Bindings } from './formulas.js';
import type { NodeRanges } from './node-ranges.js';
import {
  isKey,
  limitsOn,
  planFor,
  planOfPart,
  pruned,
  starsOf,
  variablesOfPart,
  type Part,
  type Plan,
} from './plans.js';
import { isSeekable, measure, sweptIntervals } from './positions.js';
import { keyOf } from './range-memory.js';
import { separate, type Separation } from './separate.js';

export interface Movement {
  readonly subject: TermId;
  readonly from: TermId;
  readonly to: TermId;
}

export interface SweepHost {
  readonly triples: TripleTable;
  readonly context: CallContext;
  /** For no other use than sweeps. */
  readonly sweeper: Matcher;
}

/** One way to find where a comparison may differ. */
interface Way {
  /** One for each separation. */
  readonly plans: readonly Plan[];
  /** The patterns that bind the rest of the sought side. */
  readonly surroundings: JoinNode;
}

/** `too many` may go away with a higher limit, and `unfit` never does. */
type Failure = 'too many' | 'unfit';

/** So few rows that a setting may have them. */
const FEW = 16;

export class Sweep {
  /** Whether it was cheaper than the plain searches the last time, and so goes first. */
  hasPaid = false;
  private readonly subject: Operand;
  private readonly object: Operand;
  private readonly others: Part;
  /** Whether the object joins with nothing, so that both terms have the same matches of the patterns. */
  private readonly isFree: boolean;
  private readonly ways = new Map<Formula, readonly Way[]>();

  constructor(
    private readonly ranges: NodeRanges,
    pattern: number,
    private readonly host: SweepHost,
  ) {
    const { patterns, isWhole } = ranges.formulas;
    const [subject, predicate, object] = patterns[pattern];
    [this.subject, this.object] = [subject, object];
    this.others = [...patterns.keys()].filter((other) => other !== pattern);
    const isUsedOnce = patterns.flat().filter((operand) => operand === object).length === 1;
    this.isFree = isWhole && isVariable(object) && !isVariable(predicate) && isUsedOnce;
  }

  /** The comparisons that may come out differently. Nothing if the movement may matter in some other way. */
  hinges(movement: Movement): Formula[] | undefined {
    const { formulas, node } = this.ranges;
    if (!this.isFree) return undefined;
    const concluded = node.concludedVariables().map((variable) => formulas.valueOf(variable));
    return this.hingesOfAll([...concluded, ...formulas.tests, ...formulas.results], movement);
  }

  candidates(hinges: readonly Formula[], movement: Movement, most: number): Candidates[] | Failure {
    const found: Candidates[] = [];
    for (const hinge of hinges) {
      let swept: Candidates[] | Failure = 'unfit';
      const ways = this.waysFor(hinge).toSorted(
        (left, right) => this.size(left, movement) - this.size(right, movement),
      );
      for (const way of ways) if (swept === 'unfit') swept = this.follow(way, movement, most);
      if (typeof swept === 'string') return swept;
      found.push(...swept);
    }
    return found;
  }

  /** Fills the memories that a movement would need, and says whether one might be swept. */
  rehearse(movement: Movement): boolean {
    const { formulas, node } = this.ranges;
    if (!this.isFree || node.concludedVariables().some((each) => formulas.valueOf(each) === this.object))
      return false;
    for (const hinge of formulas.comparisons) {
      if (variablesIn(hinge).includes(this.object)) this.candidates([hinge], movement, FEW);
    }
    return true;
  }

  private hingesOfAll(formulas: readonly Formula[], movement: Movement): Formula[] | undefined {
    const hinges = new Set<Formula>();
    for (const formula of formulas) {
      const own = this.hingesOf(formula, movement);
      if (own === undefined) return undefined;
      for (const hinge of own) hinges.add(hinge);
    }
    return [...hinges];
  }

  private hingesOf(formula: Formula, movement: Movement): Formula[] | undefined {
    const { context } = this.host;
    const variables = variablesIn(formula);
    if (!variables.includes(this.object)) return [];
    if (!isApplication(formula)) return undefined;
    if (variables.every((variable) => variable === this.object)) {
      const [before, after] = [movement.from, movement.to].map((term) =>
        evaluate(formula, () => term, context),
      );
      return before === after ? [] : undefined;
    }
    return this.hingesOfAll(formula.args, movement) ?? (isComparison(formula) ? [formula] : undefined);
  }

  private waysFor(hinge: Formula): readonly Way[] {
    let ways = this.ways.get(hinge);
    if (ways === undefined)
      this.ways.set(hinge, (ways = [...this.waysByStar(hinge), ...this.wayByAll(hinge)]));
    return ways;
  }

  /** Files one node's values, and looks the other variables of the comparison up at each sweep. */
  private waysByStar(hinge: Formula): Way[] {
    const { formulas } = this.ranges;
    const { patterns } = formulas;
    const given = new Set([this.subject, this.object].filter(isVariable));
    return starsOf(patterns, this.others, given).flatMap((star) => {
      const inStar = variablesOfPart(patterns, star.part);
      const needed = new Set(variablesIn(hinge).filter((each) => !inStar.has(each) && !given.has(each)));
      const around = pruned(
        patterns,
        this.others.filter((each) => !star.part.includes(each)),
        needed,
        given,
      );
      const known = new Set([...given, ...variablesOfPart(patterns, around)]);
      const separations = separate(hinge, (variable) => !known.has(variable));
      const steady = new Set([...known].filter((variable) => variable !== this.object));
      const keys = limitsOn(formulas, star, steady).filter(isKey);
      return this.way(separations, around, (each) => planFor(patterns, star, known, [each, each], keys));
    });
  }

  /** Files the values of all other variables. The clock moves too often to be filed with anything. */
  private wayByAll(hinge: Formula): Way[] {
    const { patterns } = this.ranges.formulas;
    const given = new Set([this.subject, this.object].filter(isVariable));
    const part = pruned(patterns, this.others, new Set(variablesIn(hinge)), given);
    if (part.some((pattern) => isVariable(patterns[pattern][1]) || patterns[pattern][1] === CLOCK)) return [];
    const separations = separate(hinge, (variable) => !given.has(variable));
    return this.way(separations, [], (each) => planOfPart(patterns, part, given, [each, each], []));
  }

  private way(
    separations: readonly Separation[],
    around: Part,
    plan: (separation: Separation) => Plan,
  ): Way[] {
    if (separations.length === 0) return [];
    const { formulas, helpers } = this.ranges;
    const body = { patterns: around.map((pattern) => formulas.patterns[pattern]), calls: [] };
    const surroundings = new JoinNode('', body, this.host.context.dictionary);
    helpers.push(surroundings);
    return [{ plans: separations.map(plan), surroundings }];
  }

  /** Roughly how many matches the surroundings have. */
  private size({ surroundings }: Way, { subject }: Movement): number {
    const sizes = surroundings.body.patterns.map((operands, pattern) => {
      const [first, second, third] = operands.map((operand, place) =>
        operand === this.subject ? subject : surroundings.termAt(pattern, place),
      );
      return this.host.triples.count(first, second, third);
    });
    return Math.max(FEW, ...sizes);
  }

  private follow({ plans, surroundings }: Way, movement: Movement, most: number): Candidates[] | Failure {
    const { sweeper } = this.host;
    const found: Candidates[] = [];
    let failure: Failure | undefined;
    sweeper.open(surroundings, {
      accept: () => {
        for (const plan of plans) {
          const rows = --most < 0 ? 'too many' : this.find(plan, surroundings, movement, most);
          if (typeof rows === 'string') {
            failure = rows;
            return false;
          }
          most -= rows.length / plan.part.length;
          found.push({ patterns: plan.part, rows });
        }
        return true;
      },
    });
    const slot = surroundings.variables.get(this.subject);
    if (slot !== undefined) sweeper.unify(slot, movement.subject);
    sweeper.search();
    return failure ?? found;
  }

  /** For the match of the surroundings that is in the sweeper's registers. */
  private find(plan: Plan, surroundings: JoinNode, movement: Movement, most: number): Row[] | Failure {
    const { context, sweeper } = this.host;
    const { filing, soughtKeys } = plan;
    const [before, after] = [movement.from, movement.to].map((object): Bindings => (variable) => {
      if (variable === this.object) return object;
      return variable === this.subject ? movement.subject : sweeper.registers[surroundings.slotOf(variable)];
    });
    const [from, to] = [before, after].map((bindings) => measure(filing.from.sought, bindings, context));
    if (from.sorts !== to.sorts || !isSeekable(from, filing.from) || !isSeekable(to, filing.from))
      return 'unfit';
    const memory = this.ranges.memoryFor(filing, 'now');
    if (memory === undefined) return 'unfit';
    const key = keyOf(filing.keys, soughtKeys, before, context);
    return memory.find(key, (traits) => sweptIntervals(from, to, traits, filing.from), most) ?? 'too many';
  }
}
