/** For a triple that does not hold: the rules that could give it, each with its nearest match. */
import { NO_ROW, NO_TERM, TripleScan, type Row, type TermId } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import { FactState } from '../network/facts.js';
import type { Production } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import type { RuleBase } from '../network/rule-base.js';
import { Absence } from '../operators/absence.js';
import { showTerm } from '../tuples.js';
import { showTriple, type StepWriter } from './steps.js';

export interface Candidate {
  readonly rule: string;
  /** The premises that don't hold: triples, perhaps with variables, and builtins. */
  readonly missing: readonly string[];
  /** The premises that do. */
  readonly matched: readonly string[];
  /** The triples that stand in the way of a negation in `missing`. */
  readonly blockedBy: readonly string[];
}

const MAX_CANDIDATES = 20;
/** The search for the nearest match settles for the best so far after this many tries. */
const TRIES_PER_RULE = 2000;

/** A partial match. Patterns and calls are indexes into the production's. */
interface Attempt {
  readonly terms: readonly TermId[];
  readonly openPatterns: readonly number[];
  readonly openCalls: readonly number[];
  readonly matched: readonly Row[];
  readonly missingPatterns: readonly number[];
  readonly failedCalls: readonly number[];
}

const faults = (attempt: Attempt): number => attempt.missingPatterns.length + attempt.failedCalls.length;

export class WhyNot {
  private best: Attempt | undefined;
  private triesLeft = 0;

  constructor(
    private readonly network: Network,
    private readonly ruleBase: RuleBase,
    private readonly derivations: Derivations,
    private readonly writer: StepWriter,
  ) {}

  /** The rules that lack least come first. */
  candidates(triple: readonly [TermId, TermId, TermId]): Candidate[] {
    const found = new Map<string, Candidate & { score: number }>();
    for (const { production, at } of this.ruleBase.headsFor(triple[1], triple[2], false)) {
      const { node, heads } = production;
      const terms = [...node.template];
      if (!bind(terms, heads.slice(at, at + 3), triple)) continue;
      const attempt = this.nearest(production, terms);
      // A rule with an open head could give almost any triple, so it counts only if something speaks for it.
      const classifies = node.template[heads[at + 1]] === this.network.rdfType;
      const isOpen = node.template[heads[at + (classifies ? 2 : 1)]] === NO_TERM;
      if (isOpen && attempt.matched.length === 0) continue;
      const candidate = this.describe(production, attempt);
      found.set(JSON.stringify(candidate), {
        ...candidate,
        score: candidate.missing.length + (isOpen ? 0.5 : 0),
      });
    }
    return [...found.values()]
      .sort((left, right) => left.score - right.score)
      .slice(0, MAX_CANDIDATES)
      .map(({ rule, missing, matched, blockedBy }) => ({ rule, missing, matched, blockedBy }));
  }

  private nearest(production: Production, terms: TermId[]): Attempt {
    const { patterns, calls } = production.implication;
    const start = {
      terms,
      openPatterns: [...patterns.keys()],
      openCalls: [...calls.keys()],
      matched: [],
      missingPatterns: [],
      failedCalls: [],
    };
    this.best = undefined;
    this.triesLeft = TRIES_PER_RULE;
    this.extend(production, start);
    return (this.best as Attempt | undefined) ?? start;
  }

  private extend(production: Production, before: Attempt): void {
    const attempt = this.runCalls(production, before);
    if (this.best && faults(attempt) >= faults(this.best)) return;
    if (attempt.openPatterns.length === 0) {
      this.best = attempt;
      return;
    }
    const { triples, facts } = this.network;
    const slotsOf = (pattern: number): number[] =>
      production.node.patterns.slice(pattern * 3, pattern * 3 + 3);
    const termsOf = (pattern: number): [TermId, TermId, TermId] => {
      const [subject, predicate, object] = slotsOf(pattern).map((slot) => attempt.terms[slot]);
      return [subject, predicate, object];
    };
    // What an operator gives depends on the rest having matched, so it comes last.
    const cost = (pattern: number): number =>
      this.writer.operators.has(termsOf(pattern)[1])
        ? Number.MAX_SAFE_INTEGER
        : triples.count(...termsOf(pattern));
    const [pattern, ...openPatterns] = attempt.openPatterns.toSorted(
      (left, right) => cost(left) - cost(right),
    );
    const scan = new TripleScan(triples);
    for (let row = scan.first(...termsOf(pattern)); row !== NO_ROW; row = scan.next(row)) {
      if (--this.triesLeft < 0 && this.best) return;
      if (!facts.has(row, FactState.Linked)) continue;
      if (termsOf(pattern)[1] === NO_TERM && facts.has(row, FactState.Internal)) continue;
      const terms = [...attempt.terms];
      if (!bind(terms, slotsOf(pattern), [triples.subject(row), triples.predicate(row), triples.object(row)]))
        continue;
      this.extend(production, { ...attempt, terms, openPatterns, matched: [...attempt.matched, row] });
    }
    // An operator is not asked while something else is missing, so its silence then means nothing.
    const isUnasked = faults(attempt) > 0 && this.writer.operators.has(termsOf(pattern)[1]);
    const missingPatterns = isUnasked ? attempt.missingPatterns : [...attempt.missingPatterns, pattern];
    this.extend(production, { ...attempt, openPatterns, missingPatterns });
  }

  private runCalls({ node }: Production, attempt: Attempt): Attempt {
    const terms = [...attempt.terms];
    const openCalls = [...attempt.openCalls];
    const failedCalls = [...attempt.failedCalls];
    const isReady = (index: number): boolean => {
      const { call, slots } = node.calls[index];
      return slots.slice(0, call.inputs.length).every((slot) => terms[slot] !== NO_TERM);
    };
    for (let next = openCalls.findIndex(isReady); next >= 0; next = openCalls.findIndex(isReady)) {
      const [index] = openCalls.splice(next, 1);
      const { call, slots } = node.calls[index];
      const values = slots.map((slot) => terms[slot]);
      if (!call.evaluate(values, this.network) || !bind(terms, slots, values)) failedCalls.push(index);
    }
    return { ...attempt, terms, openCalls, failedCalls };
  }

  private describe(production: Production, attempt: Attempt): Candidate {
    const { writer } = this;
    const { implication, node } = production;
    const textOf = writer.operands(production, attempt.terms);
    const blockedBy: string[] = [];
    const patterns = attempt.missingPatterns.map((index) => {
      const [subject, predicate, object] = implication.patterns[index].map(textOf);
      const ids = node.patterns.slice(index * 3, index * 3 + 3).map((slot) => attempt.terms[slot]);
      const operator = writer.operators.get(ids[1]);
      if (!(operator instanceof Absence)) return showTriple(subject, predicate, object);
      blockedBy.push(...this.blockers(this.network.liveRow(ids[0], operator.input, ids[2])));
      return operator.spec.describe(subject, object);
    });
    const calls = attempt.failedCalls.map(
      (index) =>
        implication.calls[index].describe?.((operand) => showTerm(textOf(operand))) ??
        'a term that the rule computes is another',
    );
    const matched = attempt.matched.map((row) => writer.fact(row));
    return { rule: production.ruleName, missing: [...patterns, ...calls], matched, blockedBy };
  }

  private blockers(blocked: Row): string[] {
    let rows: Row[] = [];
    if (blocked === NO_ROW) return [];
    this.derivations.forEach(blocked, (_, premises) => {
      rows = premises.filter((row) => !this.network.facts.has(row, FactState.Internal));
      return false;
    });
    return rows.map((row) => this.writer.fact(row));
  }
}

/** Gives the open slots their values, and says whether the others agree with theirs. */
function bind(terms: TermId[], slots: readonly number[], values: readonly TermId[]): boolean {
  return slots.every((slot, index) => (terms[slot] ||= values[index]) === values[index]);
}
