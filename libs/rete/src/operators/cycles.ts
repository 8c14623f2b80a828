/** Follows a change back to the change that caused it, to find and name the facts that never settle. */
import {
  CorollaryError,
  iriOf,
  isIri,
  isLiteral,
  literalOf,
  XSD,
  type Row,
  type TermId,
  type TermText,
} from '#rdf';
import type { Derivations } from '../network/derivations.js';
import { FactState } from '../network/facts.js';
import type { Network } from '../network/network.js';
import { holdsAt, LAST_ROUND, type Timeline } from '../network/timeline.js';
import type { CompiledRule } from '../program.js';
import { showTerm } from '../tuples.js';
import type { Key, Operator } from './operator.js';

/** How often a chain of causes must come by one key to be a cycle. */
const LAPS = 3;
const MAX_NAMED = 8;

/** A key, and the way to its input from the key that the next link has. */
interface Link {
  readonly operator: Operator;
  readonly key: Key;
  readonly facts: readonly Row[];
  readonly rules: readonly CompiledRule[];
}

export class Cycles {
  /** @param fileOf The name of the rule's file. */
  constructor(
    private readonly network: Network,
    private readonly derivations: Derivations,
    private readonly byOutput: ReadonlyMap<TermId, Operator>,
    private readonly fileOf: (rule: CompiledRule) => string | undefined,
  ) {}

  /** For a key whose value differs between the even and the odd rounds for ever. */
  refuseAlternation(operator: Operator, key: Key): never {
    const { chain, lapStart = 0 } = this.follow(operator, key, () => [LAST_ROUND, LAST_ROUND + 1]);
    throw this.refusal(
      chain.slice(lapStart),
      'keep coming and going',
      'Assert or remove a fact that decides them',
    );
  }

  /**
   * For a key that changes in this round. Says whether it is clear: no key is among the causes twice.
   * @param isClear The search ends at such a key.
   */
  refuseIfCircling(operator: Operator, key: Key, round: number, isClear?: (link: Link) => boolean): boolean {
    const { chain, lapStart } = this.follow(
      operator,
      key,
      (depth) => [round - depth - 1, round - depth - 3],
      isClear,
    );
    if (lapStart === undefined) return new Set(chain.map(nameOf)).size === chain.length;
    throw this.refusal(chain.slice(lapStart), 'keep changing', 'Remove a fact that closes their cycle');
  }

  /** @param roundsAt The two rounds between which the input differs, so many links back. */
  private follow(
    operator: Operator,
    key: Key,
    roundsAt: (depth: number) => [number, number],
    isClear?: (link: Link) => boolean,
  ): { chain: Link[]; lapStart?: number } {
    const chain: Link[] = [];
    const visits = new Map<string, number[]>();
    for (;;) {
      const earlier = visits.get(nameOf({ operator, key })) ?? [];
      if (earlier.length === LAPS) return { chain, lapStart: earlier.at(-1) };
      visits.set(nameOf({ operator, key }), [...earlier, chain.length]);
      const [one, other] = roundsAt(chain.length);
      const inputs = operator.inputsOf(key, one === LAST_ROUND ? undefined : one);
      const cause = this.causeOf(
        operator,
        inputs,
        (timeline) => holdsAt(timeline, one) !== holdsAt(timeline, other),
      );
      if (!cause || isClear?.(cause)) return { chain };
      chain.push({ ...cause, operator, key });
      ({ operator, key } = cause);
    }
  }

  /** The nearest other key that changes, and leads to this one's input through facts that all change. */
  private causeOf(
    operator: Operator,
    inputs: readonly Row[],
    changes: (timeline: Timeline) => boolean,
  ): Link | undefined {
    const { timed, triples } = this.network;
    const { spec, output } = operator;
    const skipsOwnRule = spec.kind === 'absence' && spec.negatesOwnHead;
    /** For each fact that was reached: the fact that it helps to derive, and by which rule. */
    const reached = new Map<Row, { head: Row; rule: CompiledRule } | undefined>();
    // Such a rule's own conclusions may fill the gaps in a fact that would otherwise change.
    const mayLead = (timeline: Timeline): boolean =>
      skipsOwnRule ? !holdsAt(timeline, 0) : changes(timeline);
    for (const row of inputs) if (mayLead(timed.timelineOf(row))) reached.set(row, undefined);
    for (const head of reached.keys()) {
      const source = this.byOutput.get(triples.predicate(head));
      if (source && changes(timed.timelineOf(head))) {
        const [facts, rules]: [Row[], CompiledRule[]] = [[], []];
        for (let step = reached.get(head); step; step = reached.get(step.head)) {
          facts.push(step.head);
          rules.push(step.rule);
        }
        return { operator: source, key: source.keyOf(head), facts, rules };
      }
      this.derivations.forEach(head, ({ node, owners }, premises) => {
        if ((skipsOwnRule && node.reads(output)) || !mayLead(timed.instance)) return true;
        for (const premise of premises) {
          if (!reached.has(premise) && mayLead(timed.timelineOf(premise)))
            reached.set(premise, { head, rule: owners[0] });
        }
        return true;
      });
    }
    return undefined;
  }

  private refusal(cycle: readonly Link[], symptom: string, advice: string): CorollaryError {
    const { facts, triples, dictionary } = this.network;
    const rules = cycle.flatMap((link) => [link.operator.rule, ...link.rules]);
    const prefixes = rules.flatMap(({ source }) => Object.entries(source?.prefixes ?? {}));
    const show = (row: Row): string =>
      [triples.subject(row), triples.predicate(row), triples.object(row)]
        .map((term) => abbreviated(dictionary.text(term), prefixes))
        .join(' ');
    const rows = cycle.flatMap((link) => link.facts);
    const ordinary = rows.filter((row) => !facts.has(row, FactState.Internal));
    return new CorollaryError(
      'refused',
      'unstratifiable',
      `The rules have no single result, because these facts depend on themselves through negation or aggregation, and ${symptom}: ` +
        `${listOf((ordinary.length > 0 ? ordinary : rows).map((row) => `(${show(row)})`))}. ` +
        `The cycle runs through ${listOf(rules.map((rule) => this.describe(rule)))}. ${advice}, or change one of these rules.`,
    );
  }

  private describe(rule: CompiledRule): string {
    const { name, source, isOfRegime } = rule;
    if (isOfRegime || !source) return `rule "${name}" of the regime`;
    const { line = 1, column = 1 } = source.position;
    const place = `line ${line}, column ${column} of "${this.fileOf(rule) ?? 'its file'}"`;
    return name === `line ${line}` ? `the rule at ${place}` : `rule "${name}" (${place})`;
  }
}

function nameOf({ operator, key }: Pick<Link, 'operator' | 'key'>): string {
  return `${operator.output} ${key}`;
}

function listOf(items: readonly string[]): string {
  const all = [...new Set(items)].sort();
  const more = all.length > MAX_NAMED ? ` and ${all.length - MAX_NAMED} more` : '';
  return all.slice(0, MAX_NAMED).join(', ') + more;
}

/** As a rule would write it. */
function abbreviated(term: TermText, prefixes: readonly (readonly [string, string])[]): string {
  if (isLiteral(term)) {
    const { lexical, datatype } = literalOf(term);
    if (['integer', 'decimal', 'boolean'].some((name) => datatype === XSD + name)) return lexical;
    return term.replace(/(?<=\^\^)<[^"]*>$/, (iri) => abbreviated(iri, prefixes));
  }
  if (!isIri(term)) return showTerm(term);
  const iri = iriOf(term);
  const names = prefixes
    .filter(
      ([, namespace]) => iri.startsWith(namespace) && /^[\p{L}\p{N}_.-]*$/u.test(iri.slice(namespace.length)),
    )
    .map(([prefix, namespace]) => `${prefix}:${iri.slice(namespace.length)}`);
  return names.sort((left, right) => left.length - right.length).at(0) ?? term;
}
