/**
 * The change to the solutions of a property path.
 *
 * A solution that came or went uses a changed triple as one of its steps. So it starts at a node from which the
 * path leads to that triple, and ends at one that the rest of the path leads on to. The path is followed in both
 * versions from whichever of those two sets is smaller, and the results are compared.
 */
import type { TermText } from '#rdf';
import { isVariable, possibleVariables, type AlgebraOf, type Path } from '#sparql';
import { keyOf, type Bag } from './bag.js';
import { forEach } from './pacer.js';
import { stepPattern } from './patterns.js';
import { isNullable } from './shapes.js';
import type { Version } from './version.js';
import type { Changes } from './watches.js';

/** A place in a path where it crosses one triple. */
interface Step {
  readonly link: Extract<Path, { type: 'link' | 'negated' }>;
  readonly isForward: boolean;
  /** What leads from the start to the step, and from the step to the end. */
  readonly before: readonly Path[];
  readonly after: readonly Path[];
  /** What is repeated, if the step is one whole round of a repetition. */
  readonly round?: Path;
}

type Edge = readonly [from: TermText, to: TermText];

const FROM = '?.from';
const TO = '?.to';
/** No triple has a literal as its predicate. */
const NO_STEPS: Path = { type: 'zeroOrOne', path: { type: 'link', predicate: '""' } };
/** Following the path from so few nodes is not worth avoiding. */
const FEW = 16;

function inverse(path: Path): Path {
  return { type: 'inverse', path };
}

function stepsOf(path: Path, place: Omit<Step, 'link'>): Step[] {
  const { isForward, before, after } = place;
  const oriented = (part: Path): Path => (isForward ? part : inverse(part));
  switch (path.type) {
    case 'link':
    case 'negated':
      return [{ ...place, link: path }];
    case 'inverse':
      return stepsOf(path.path, { ...place, isForward: !isForward });
    case 'zeroOrOne':
      return stepsOf(path.path, place);
    case 'alternative':
      return path.paths.flatMap((part) => stepsOf(part, place));
    case 'sequence': {
      const parts = isForward ? path.paths : path.paths.toReversed();
      return parts.flatMap((part, index) =>
        stepsOf(part, {
          isForward,
          before: [...before, ...parts.slice(0, index).map(oriented)],
          after: [...parts.slice(index + 1).map(oriented), ...after],
        }),
      );
    }
    default: {
      const round = oriented(path.path);
      const rounds = { type: 'zeroOrMore', path: round } as const;
      return stepsOf(path.path, { isForward, before: [...before, rounds], after: [rounds, ...after], round });
    }
  }
}

export class PathChange {
  private readonly versions: readonly Version[];

  constructor(
    private readonly before: Version,
    private readonly after: Version,
    private readonly changes: Changes,
  ) {
    this.versions = [before, after];
  }

  async of(algebra: AlgebraOf<'path'>): Promise<Bag> {
    const { subject, path, object } = algebra;
    if (isVariable(subject) && !isVariable(object))
      return this.of({ type: 'path', subject: object, path: inverse(path), object: subject });
    const [starts, ends] = await this.affectedNodes(algebra);
    const change = this.after.bag(possibleVariables(algebra));
    if (starts.size === 0 || ends.size === 0 || (!isVariable(subject) && !starts.has(subject))) return change;
    for (const version of this.versions) {
      const solutions = await this.follow(version, algebra, starts, ends);
      const project = solutions.projection(change.variables);
      const sign = version === this.after ? 1 : -1;
      await forEach(solutions, ([key, count]) => change.add(project(key), sign * count));
    }
    return change;
  }

  private async follow(
    version: Version,
    algebra: AlgebraOf<'path'>,
    starts: ReadonlySet<TermText>,
    ends: ReadonlySet<TermText>,
  ): Promise<Bag> {
    const { subject, object } = algebra;
    if (isVariable(subject)) {
      const seeds = starts.size <= ends.size ? this.nodes(subject, starts) : this.nodes(object, ends);
      return version.join(await seeds, algebra);
    }
    if (!isVariable(object) || ends.size > FEW || ends.has(subject))
      return version.evaluate(algebra, [...possibleVariables(algebra)]);
    // The way back from a few ends is usually far shorter than all the ways on from the subject.
    const pairs = await version.join(await this.nodes(object, ends), { ...algebra, subject: FROM });
    const solutions = version.bag([object]);
    await forEach(pairs, ([key, count]) => {
      const [end, start] = pairs.row(key);
      if (start === subject) solutions.add(keyOf([end]), count);
    });
    return solutions;
  }

  /** Every changed solution starts in the first set and ends in the second. */
  private async affectedNodes({ subject, path }: AlgebraOf<'path'>): Promise<[Set<TermText>, Set<TermText>]> {
    const alone = isVariable(subject) && isNullable(path) ? await this.changedNodes() : [];
    const [starts, ends] = [new Set(alone), new Set(alone)];
    for (const step of stepsOf(path, { isForward: true, before: [], after: [] })) {
      const { link, isForward, round } = step;
      const edges = this.changes
        .matching(stepPattern(link))
        .filter(([, predicate]) => link.type === 'link' || !link.predicates.includes(predicate))
        .map(([from, , to]): Edge => (isForward ? [from, to] : [to, from]));
      let [leading, following] = await this.around(step, edges);
      if (round && Math.min(leading.size, following.size) > FEW)
        [leading, following] = await this.around(step, await this.withoutShortcuts(edges, round));
      await forEach(leading, (node) => starts.add(node));
      await forEach(following, (node) => ends.add(node));
    }
    return [starts, ends];
  }

  private async around(
    { before, after }: Step,
    edges: readonly Edge[],
  ): Promise<[Set<TermText>, Set<TermText>]> {
    return [
      await this.reach(
        edges.map(([from]) => from),
        before.toReversed().map(inverse),
      ),
      await this.reach(
        edges.map(([, to]) => to),
        after,
      ),
    ];
  }

  /** Where these paths, one after another, lead from the nodes in either version. */
  private async reach(nodes: readonly TermText[], paths: readonly Path[]): Promise<Set<TermText>> {
    let reached = new Set(nodes);
    for (const path of paths) {
      const seeds = await this.nodes(FROM, reached);
      reached = new Set();
      for (const version of this.versions) {
        const pairs = await version.join(seeds, { type: 'path', subject: FROM, path, object: TO });
        const endOf = pairs.projection([TO]);
        await forEach(pairs, ([key]) => reached.add(endOf(key)));
      }
    }
    return reached;
  }

  /** An edge changes nothing in a repetition that connects its ends in both versions. */
  private async withoutShortcuts(edges: readonly Edge[], round: Path): Promise<Edge[]> {
    let connected = this.after.bag([FROM, TO]);
    await forEach(edges, (edge) => connected.set(keyOf(edge), 1));
    const path = { type: 'oneOrMore', path: round } as const;
    for (const version of this.versions)
      connected = await version.join(connected, { type: 'path', subject: FROM, path, object: TO });
    return edges.filter((edge) => connected.countOf(keyOf(edge)) === 0);
  }

  /** The terms that became nodes of the graph, or ceased to be: a path of no steps matches just those. */
  private async changedNodes(): Promise<TermText[]> {
    const terms = this.after.bag([FROM]);
    await forEach(this.changes.all(), ([subject, , object]) => {
      terms.set(subject, 1);
      terms.set(object, 1);
    });
    const itself = { type: 'path', subject: FROM, path: NO_STEPS, object: FROM } as const;
    const [before, after] = [await this.before.join(terms, itself), await this.after.join(terms, itself)];
    return [...terms].map(([term]) => term).filter((term) => before.countOf(term) !== after.countOf(term));
  }

  private async nodes(variable: string, terms: Iterable<TermText>): Promise<Bag> {
    const bag = this.after.bag([variable]);
    await forEach(terms, (term) => bag.set(term, 1));
    return bag;
  }
}
