/** For a triple that does not hold: the rules that could give it, each with its nearest match. */
import type { Candidate } from '#dataset/answers';
import { NO_ROW, NO_TERM, RDF_TYPE, TripleScan, type Row, type TermId } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import { FactState } from '../network/facts.js';
import type { Production } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import type { RuleBase } from '../network/rule-base.js';
import { Absence } from '../operators/absence.js';
import { Aggregate } from '../operators/aggregate.js';
import { isGuard, isVariable, PRIVATE_TYPE } from '../program.js';
import { showTerm } from '../tuples.js';
import { showTriple, type StepWriter } from './steps.js';

const MAX_CANDIDATES = 20;
/** The search for the nearest match settles for the best so far after this many tries. */
const TRIES_PER_RULE = 2000;

/** How far to look into an intersection for the classes that are missing. */
const MAX_HELPER_DEPTH = 8;

type Triple = readonly [TermId, TermId, TermId];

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

  /** The rules that lack least come first, and a dataset's own before a regime's. */
  candidates(triple: Triple, depth = 0): Candidate[] {
    const found = new Map<string, [Candidate, number]>();
    for (const { production, at } of this.ruleBase.headsFor(triple[1], triple[2], depth > 0)) {
      const terms = [...production.node.template];
      const attempt =
        bind(terms, production.heads.slice(at, at + 3), triple) && this.nearest(production, terms);
      if (!attempt) continue;
      const candidate = this.describe(production, attempt, depth);
      const score = faults(attempt) + (production.owners[0].isOfRegime ? 0.5 : 0);
      found.set(JSON.stringify(candidate), [candidate, score]);
    }
    const ranked = [...found.values()].sort((left, right) => left[1] - right[1]);
    return ranked.slice(0, MAX_CANDIDATES).map(([candidate]) => candidate);
  }

  private nearest(production: Production, terms: TermId[]): Attempt | undefined {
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
    return this.best;
  }

  private extend(production: Production, before: Attempt): void {
    const attempt = this.runCalls(production, before);
    if (production.owners[0].isOfRegime && attempt.failedCalls.length > 0) return;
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
      if (--this.triesLeft < 0) break;
      if (!facts.holds(row)) continue;
      if (production.owners[0].isOfRegime && this.network.visibility.conceals(row)) continue;
      if (termsOf(pattern)[1] === NO_TERM && facts.has(row, FactState.Internal)) continue;
      const terms = [...attempt.terms];
      if (!bind(terms, slotsOf(pattern), [triples.subject(row), triples.predicate(row), triples.object(row)]))
        continue;
      this.extend(production, { ...attempt, terms, openPatterns, matched: [...attempt.matched, row] });
    }
    if (isSchemaPremise(production, pattern)) return;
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

  private describe(production: Production, attempt: Attempt, depth: number): Candidate {
    const { writer } = this;
    const { implication, node } = production;
    const textOf = writer.operands(production, attempt.terms);
    const blockedBy: string[] = [];
    const patterns = attempt.missingPatterns
      .toSorted((left, right) => left - right)
      .flatMap((index) => {
        const [subject, predicate, object] = implication.patterns[index].map(textOf);
        const ids = node.patterns.slice(index * 3, index * 3 + 3).map((slot) => attempt.terms[slot]);
        const operator = writer.operators.get(ids[1]);
        if (predicate === PRIVATE_TYPE && depth < MAX_HELPER_DEPTH && !ids.includes(NO_TERM)) {
          const nearest = this.candidates([ids[0], ids[1], ids[2]], depth + 1).at(0);
          if (nearest) return nearest.missing;
        }
        if (operator instanceof Aggregate && !ids.includes(NO_TERM)) {
          const actual = operator.resultOf(ids[0]);
          const instead = actual === undefined ? 'the group has no members' : writer.fact(actual);
          return `${operator.spec.describe(subject, object)}, but ${instead}`;
        }
        if (!(operator instanceof Absence)) return showTriple(subject, predicate, object);
        blockedBy.push(...this.blockers(this.network.liveRow(ids[0], operator.input, ids[2])));
        return operator.spec.describe(subject, object);
      });
    const calls = attempt.failedCalls.map(
      (index) =>
        implication.calls[index].describe?.((operand) => showTerm(textOf(operand))) ??
        'a term that the rule computes is another',
    );
    const { triples, dictionary } = this.network;
    const matched = attempt.matched
      .filter((row) => !isGuard(dictionary.text(triples.predicate(row))))
      .map((row) => writer.fact(row));
    return { rule: production.ruleName, missing: [...patterns, ...calls], matched, blockedBy };
  }

  private blockers(blocked: Row): string[] {
    let rows: Row[] = [];
    if (blocked === NO_ROW) return [];
    this.derivations.forEach(blocked, (_, premises) => {
      if (!premises.every((row) => this.network.facts.holds(row))) return true;
      rows = premises.filter((row) => !this.network.facts.has(row, FactState.Internal));
      return false;
    });
    return rows.map((row) => this.writer.fact(row));
  }
}

/** A regime's rule could give almost any triple with another schema, so it is a candidate only with this one. */
function isSchemaPremise({ owners, implication }: Production, pattern: number): boolean {
  const [, predicate, object] = implication.patterns[pattern];
  const classifies = predicate === RDF_TYPE || predicate === PRIVATE_TYPE;
  return owners[0].isOfRegime === true && !isVariable(classifies ? object : predicate);
}

/** Gives the open slots their values, and says whether the others agree with theirs. */
function bind(terms: TermId[], slots: readonly number[], values: readonly TermId[]): boolean {
  return slots.every((slot, index) => (terms[slot] ||= values[index]) === values[index]);
}
