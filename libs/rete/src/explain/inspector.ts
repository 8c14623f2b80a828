/** Answers questions about settled facts. It derives nothing. */
import type { Candidate, Proof, Violation } from '#dataset/answers';
import { NO_ROW, NO_TERM, TripleScan, type QuadStore, type Row, type TermId, type TermText } from '#rdf';
import type { Derivations } from '../network/derivations.js';
import type { Production } from '../network/join-node.js';
import type { Network } from '../network/network.js';
import type { RuleBase } from '../network/rule-base.js';
import type { Operator } from '../operators/operator.js';
import { VIOLATION, type CompiledRule } from '../program.js';
import { Prover } from './proof.js';
import { StepWriter } from './steps.js';
import { violationOf } from './violations.js';
import { WhyNot } from './why-not.js';

export type Explanation =
  | { readonly holds: true; readonly proof: Proof }
  | { readonly holds: false; readonly candidates: readonly Candidate[] };

export class Inspector {
  private readonly prover: Prover;
  private readonly whyNot: WhyNot;
  private readonly violation: TermId;

  constructor(
    private readonly store: QuadStore,
    private readonly network: Network,
    private readonly ruleBase: RuleBase,
    derivations: Derivations,
    operators: ReadonlyMap<TermId, Operator>,
  ) {
    const writer = new StepWriter(network, operators);
    this.prover = new Prover(store, network, derivations, writer);
    this.whyNot = new WhyNot(network, ruleBase, derivations, writer);
    this.violation = network.constant(VIOLATION);
  }

  explain(triple: readonly TermText[]): Explanation {
    const [subject, predicate, object] = triple.map((term) => this.store.dictionary.intern(term));
    const row = this.network.liveRow(subject, predicate, object);
    if (row !== NO_ROW) return { holds: true, proof: this.prover.prove(row) };
    return { holds: false, candidates: this.whyNot.candidates([subject, predicate, object]) };
  }

  violations(): Violation[] {
    const rows: Row[] = [];
    const scan = new TripleScan(this.store.triples);
    for (let row = scan.first(NO_TERM, this.violation, NO_TERM); row !== NO_ROW; row = scan.next(row))
      rows.push(row);
    return this.report(rows);
  }

  newViolations(): Violation[] {
    const rows: Row[] = [];
    this.network.facts.forEachCreated((row) => {
      if (this.store.triples.predicate(row) === this.violation) rows.push(row);
    });
    return this.report(rows);
  }

  /** The productions that give the rule's own conclusions. */
  conclusionsOf(rule: CompiledRule): Production[] {
    return this.ruleBase.productionsOf(rule).filter(({ implication }) => !implication.isHelper);
  }

  /** Errors first, and in an order that does not depend on the history. */
  private report(rows: readonly Row[]): Violation[] {
    const key = ({ severity, rule, message }: Violation): string => `${severity} ${rule} ${message}`;
    return rows
      .filter((row) => this.network.facts.holds(row))
      .map((row) => violationOf(row, this.prover.prove(row), this.network))
      .sort((left, right) => Number(key(left) > key(right)) - Number(key(left) < key(right)));
  }
}
