/** ARQ's `list:member`, `list:index` and `list:length`. */
import { integerValue, NO_TERM, RDF_FIRST, RDF_NIL, RDF_REST, valueTerm, type TermId } from '#rdf';
import type { AlgebraOf } from '../algebra.js';
import type { Frame } from '../runtime/frame.js';
import { GraphCursor } from '../runtime/graph-cursor.js';
import type { Operator, Solutions } from '../runtime/task.js';
import { NodeSet } from '../runtime/tuples.js';
import { merged } from './combinators.js';

/** The active graph must be known when it runs. */
export function listProperty({ property, list, values }: AlgebraOf<'list'>, frame: Frame): Operator {
  const { execution } = frame;
  const { row, terms } = execution;
  const slots = frame.slots.ofEach([list, ...values]);
  const [first, rest, nil] = [RDF_FIRST, RDF_REST, RDF_NIL].map((text) => terms.idOf(text));
  const [cells, cursor] = [new GraphCursor(frame), new GraphCursor(frame)];
  const integer = (value: number): TermId => terms.idOf(valueTerm(integerValue(value)));
  const objectOf = (cell: TermId, predicate: TermId): TermId =>
    cursor.has(cell, predicate, NO_TERM) ? cursor.quad.object : NO_TERM;

  function* read(head: TermId): Solutions {
    const visited = new NodeSet(execution.memory);
    try {
      let cell = head;
      for (; cell !== nil && cell !== NO_TERM && visited.add(cell); cell = objectOf(cell, rest)) {
        if (execution.tick()) yield execution.pause();
        const member = objectOf(cell, first);
        if (member === NO_TERM) return;
        if (property === 'member') yield* merged(row, slots, [head, member]);
        if (property === 'index') yield* merged(row, slots, [head, integer(visited.size - 1), member]);
      }
      if (property === 'length' && cell === nil) yield* merged(row, slots, [head, integer(visited.size)]);
    } finally {
      visited.release();
    }
  }

  return function* () {
    if (row[slots[0]] !== NO_TERM) {
      yield* read(row[slots[0]]);
      return;
    }
    cells.open(NO_TERM, first, NO_TERM);
    while (cells.next()) {
      if (execution.tick()) yield execution.pause();
      if (!cursor.has(NO_TERM, rest, cells.quad.subject)) yield* read(cells.quad.subject);
    }
  };
}
