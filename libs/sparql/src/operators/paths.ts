/** https://www.w3.org/TR/sparql11-query/#PropertyPathPatterns */
import { NO_TERM, type TermId } from '#rdf';
import { isVariable, type AlgebraOf, type Path } from '../algebra.js';
import type { Execution } from '../runtime/execution.js';
import type { Frame } from '../runtime/frame.js';
import { GraphCursor } from '../runtime/graph-cursor.js';
import type { Operator, Pause, Solutions } from '../runtime/task.js';
import { NodeSet } from '../runtime/tuples.js';

type Nodes = Generator<TermId | Pause, void, void>;

/** Gives the ends of a path from a node: once for each way there, except that a repetition gives each once. */
type Walk = (start: TermId) => Nodes;

/** From `NO_TERM`, it gives the far end of every triple. */
function step(predicate: TermId, excluded: readonly TermId[], isForward: boolean, frame: Frame): Walk {
  const { execution } = frame;
  const cursor = new GraphCursor(frame);
  const { quad } = cursor;
  return function* (start) {
    if (isForward) cursor.open(start, predicate, NO_TERM);
    else cursor.open(NO_TERM, predicate, start);
    for (;;) {
      if (execution.tick()) yield execution.pause();
      if (!cursor.next()) return;
      if (!excluded.includes(quad.predicate)) yield isForward ? quad.object : quad.subject;
    }
  };
}

function sequence(first: Walk, second: Walk): Walk {
  return function* (start) {
    for (const middle of first(start)) {
      if (typeof middle === 'number') yield* second(middle);
      else yield middle;
    }
  };
}

function alternative(walks: readonly Walk[]): Walk {
  return function* (start) {
    for (const walk of walks) yield* walk(start);
  };
}

/** Breadth first, with the set of nodes reached as the queue. */
function repetition(walk: Walk, includesStart: boolean, repeats: boolean, { memory }: Execution): Walk {
  return function* (start) {
    const reached = new NodeSet(memory);
    try {
      if (includesStart && reached.add(start)) yield start;
      for (let node = start, next = reached.size; ; node = reached.at(next++)) {
        for (const end of walk(node)) if (typeof end !== 'number' || reached.add(end)) yield end;
        if (!repeats || next === reached.size) return;
      }
    } finally {
      reached.release();
    }
  };
}

function walkOf(path: Path, isForward: boolean, frame: Frame): Walk {
  const idOf = (predicate: string): TermId => frame.execution.terms.idOf(predicate);
  switch (path.type) {
    case 'link':
      return step(idOf(path.predicate), [], isForward, frame);
    case 'negated':
      return step(NO_TERM, path.predicates.map(idOf), isForward, frame);
    case 'inverse':
      return walkOf(path.path, !isForward, frame);
    case 'alternative':
      return alternative(path.paths.map((each) => walkOf(each, isForward, frame)));
    case 'sequence': {
      const walks = path.paths.map((each) => walkOf(each, isForward, frame));
      return (isForward ? walks : walks.reverse()).reduce(sequence);
    }
    default: {
      const walk = walkOf(path.path, isForward, frame);
      return repetition(walk, path.type !== 'oneOrMore', path.type !== 'zeroOrOne', frame.execution);
    }
  }
}

/** Steps whose far ends include every node at which the path can start. */
function startSteps(path: Path, isForward: boolean, frame: Frame): Walk[] {
  switch (path.type) {
    case 'link':
    case 'negated':
      return [walkOf(path, !isForward, frame)];
    case 'inverse':
      return startSteps(path.path, !isForward, frame);
    case 'alternative':
      return path.paths.flatMap((each) => startSteps(each, isForward, frame));
    case 'sequence':
      return startSteps(path.paths[isForward ? 0 : path.paths.length - 1], isForward, frame);
    case 'oneOrMore':
      return startSteps(path.path, isForward, frame);
    default:
      return [step(NO_TERM, [], false, frame), step(NO_TERM, [], true, frame)];
  }
}

/** The active graph must be known when it runs. */
export function propertyPath({ subject, path, object }: AlgebraOf<'path'>, frame: Frame): Operator {
  const { execution, slots, substituted } = frame;
  const { row } = execution;
  const [from, to] = [slots.of(subject), slots.of(object)];
  const [forward, backward] = [walkOf(path, true, frame), walkOf(path, false, frame)];
  const starts = repetition(alternative(startSteps(path, true, frame)), false, false, execution);
  const cursor = new GraphCursor(frame);
  // Between two variables, a path of no steps matches only the graph's own nodes.
  const hasConstant = [subject, object].some((term) => !isVariable(term) || substituted.has(term));
  const endsAreDistinct = 'path' in path && path.type !== 'inverse';

  function* connect(walk: Walk, start: number, end: number): Solutions {
    const wanted = row[end];
    for (const node of walk(row[start])) {
      if (typeof node !== 'number') yield node;
      else if (wanted === NO_TERM || wanted === node) {
        row[end] = node;
        yield;
        if (wanted === node && endsAreDistinct) break;
      }
    }
    row[end] = wanted;
  }

  return function* () {
    const known = row[from] || row[to];
    if (known !== NO_TERM) {
      if (!hasConstant && !cursor.has(known, NO_TERM, NO_TERM) && !cursor.has(NO_TERM, NO_TERM, known))
        return;
      yield* row[from] === NO_TERM ? connect(backward, to, from) : connect(forward, from, to);
      return;
    }
    for (const start of starts(NO_TERM)) {
      if (typeof start !== 'number') yield start;
      else {
        row[from] = start;
        yield* connect(forward, from, to);
      }
    }
    row[from] = NO_TERM;
  };
}
