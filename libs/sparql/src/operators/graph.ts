/** `GRAPH ?g`. The graph's name has a slot apart from the variable's, which is not in scope within the pattern. */
import { NO_TERM } from '#rdf';
import type { Frame } from '../runtime/frame.js';
import type { Operator } from '../runtime/task.js';

export function inVariableGraph(input: Operator, variable: number, graph: number, frame: Frame): Operator {
  const { row } = frame.execution;
  return function* () {
    if (row[variable] !== NO_TERM && !frame.dataset.lists(row[variable])) return;
    row[graph] = row[variable];
    for (const pause of input()) {
      if (pause || row[variable] === row[graph]) yield pause;
      else if (row[variable] === NO_TERM) {
        row[variable] = row[graph];
        yield;
        row[variable] = NO_TERM;
      }
    }
    row[graph] = NO_TERM;
  };
}

/** For an operator that does not find graphs by itself: runs it in each one, unless the graph is known. */
export function inEachGraph(input: Operator, { execution, dataset, graph }: Frame): Operator {
  if (typeof graph !== 'number') return input;
  const { row } = execution;
  return function* () {
    if (row[graph] !== NO_TERM) {
      yield* input();
      return;
    }
    for (const name of dataset.names()) {
      if (execution.tick()) yield execution.pause();
      row[graph] = name;
      yield* input();
    }
    row[graph] = NO_TERM;
  };
}
