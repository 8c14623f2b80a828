import { NO_TERM, Scope, TermKind, type DatasetView, type TermText, type TextQuad } from '#rdf';
import type { Query } from './algebra.js';
import { hasSolution } from './operators/combinators.js';
import { planSolutions } from './planning/planner.js';
import { Dataset, type DatasetOptions } from './runtime/dataset.js';
import { Execution, Request, type ExecutionOptions } from './runtime/execution.js';
import { rootFrame, type Frame } from './runtime/frame.js';
import { GraphCursor } from './runtime/graph-cursor.js';
import { drain, type Pause } from './runtime/task.js';
import { NodeSet, TupleSet } from './runtime/tuples.js';
import { Template } from './template.js';

export interface QueryOptions extends DatasetOptions, ExecutionOptions {}

/** The terms of one solution, in the order of the result's variables. */
export type SolutionRow = (TermText | undefined)[];

export interface SelectResult {
  readonly form: 'select';
  /** Without their question marks. */
  readonly variables: string[];
  /** In batches, none of them empty. */
  readonly rows: AsyncIterable<SolutionRow[]>;
}

export interface AskResult {
  readonly form: 'ask';
  answer(): Promise<boolean>;
}

export interface GraphResult {
  readonly form: 'graph';
  readonly quads: AsyncIterable<TextQuad[]>;
  readonly prefixes: Record<string, string>;
}

export type QueryResult = SelectResult | AskResult | GraphResult;

const BATCH_ITEMS = 1000;
const BATCH_CHARACTERS = 1 << 20;

/** Decodes the items of a result and gathers them. */
class Batch<Item> {
  items: Item[] = [];
  private characters = 0;

  constructor(private readonly execution: Execution) {}

  get isFull(): boolean {
    return this.items.length >= BATCH_ITEMS || this.characters >= BATCH_CHARACTERS;
  }

  text(id: number): TermText {
    const text = this.execution.terms.text(id);
    this.characters += text.length;
    return text;
  }

  take(): Item[] {
    const { items } = this;
    this.items = [];
    this.characters = 0;
    return items;
  }
}

/** Fills the batch, and yields nothing whenever it is full. */
type Producer<Item> = (frame: Frame, batch: Batch<Item>) => Generator<Pause | undefined, void, void>;

/** Does no work and holds nothing until the result is read. The view must last until the reading ends. */
export function executeQuery(query: Query, view: DatasetView, options: QueryOptions = {}): QueryResult {
  const frameOf = (execution: Execution): Frame =>
    rootFrame(execution, new Dataset(execution, options, query.dataset));

  async function* batches<Item>(produce: Producer<Item>): AsyncGenerator<Item[]> {
    const execution = new Execution(view, new Request(options));
    try {
      const batch = new Batch<Item>(execution);
      for (const pause of produce(frameOf(execution), batch)) {
        if (pause) await execution.wait(pause);
        else {
          yield batch.take();
          options.signal?.throwIfAborted();
        }
      }
      if (batch.items.length > 0) yield batch.take();
    } finally {
      execution.close();
    }
  }

  async function answer(): Promise<boolean> {
    const execution = new Execution(view, new Request(options));
    try {
      return await execution.run(
        hasSolution(planSolutions(query.algebra, frameOf(execution)).solutions, execution),
      );
    } finally {
      execution.close();
    }
  }

  if (query.form === 'ask') return { form: 'ask', answer };
  if (query.form === 'select') {
    return {
      form: 'select',
      variables: query.variables.map((name) => name.slice(1)),
      rows: batches(select(query)),
    };
  }
  const quads = batches(query.form === 'construct' ? construct(query) : describe(query));
  return { form: 'graph', quads, prefixes: { ...query.prefixes } };
}

function select({ algebra, variables }: Query & { form: 'select' }): Producer<SolutionRow> {
  return function* (frame, batch) {
    const { row } = frame.execution;
    const projection = algebra.type === 'slice' ? algebra.input : algebra;
    const output = projection.type === 'project' ? projection.input : undefined;
    const { solutions, slotOf } = planSolutions(algebra, { ...frame, output });
    const slots = variables.map(slotOf);
    // A column often repeats the term of the row above.
    const lastIds = slots.map(() => NO_TERM);
    let lastTexts: SolutionRow = slots.map(() => undefined);
    for (const pause of solutions()) {
      if (!pause) {
        const texts = lastTexts.slice();
        for (let column = 0; column < slots.length; column++) {
          const id = row[slots[column]];
          const isShort = (texts[column]?.length ?? 0) < BATCH_CHARACTERS / BATCH_ITEMS;
          if (id === lastIds[column] && id >= NO_TERM && isShort) continue;
          lastIds[column] = id;
          texts[column] = id === NO_TERM ? undefined : batch.text(id);
        }
        batch.items.push((lastTexts = texts));
      }
      if (pause ?? batch.isFull) yield pause;
    }
  };
}

function construct({ algebra, template: quads }: Query & { form: 'construct' }): Producer<TextQuad> {
  return function* (frame, batch) {
    const { row, memory } = frame.execution;
    const { solutions, slotOf } = planSolutions(algebra, frame);
    const template = new Template(quads, slotOf, frame.execution);
    const seen = new TupleSet(3, memory);
    const add = (slots: readonly number[]): void => {
      if (!seen.add(row, slots)) return;
      batch.items.push([batch.text(row[slots[0]]), batch.text(row[slots[1]]), batch.text(row[slots[2]]), '']);
    };
    for (const pause of solutions()) {
      if (!pause) template.instantiate(add);
      if (pause ?? batch.isFull) yield pause;
    }
  };
}

/** As in Fuseki: each resource's triples in every graph of the dataset, and those of the blank nodes reached. */
function describe({ algebra, resources }: Query & { form: 'describe' }): Producer<TextQuad> {
  return function* (frame, batch) {
    const { execution, dataset } = frame;
    const { row, terms } = execution;
    const { solutions, slotOf } = planSolutions(algebra, frame);
    const slots = resources.map(slotOf);
    const described = new NodeSet(execution.memory);
    const collect = (): void => {
      for (const slot of slots) if (row[slot] > NO_TERM) described.add(row[slot]);
    };
    collect();
    yield* drain(solutions(), collect);
    const cursor = new GraphCursor({
      ...frame,
      graph: [...dataset.defaultGraph, ...(dataset.listed ?? [Scope.NamedUnion])],
    });
    for (let index = 0; index < described.size; index++) {
      if (execution.tick()) yield execution.pause();
      cursor.open(described.at(index), NO_TERM, NO_TERM);
      while (cursor.next()) {
        const { subject, predicate, object } = cursor.quad;
        if (terms.kind(object) === TermKind.Blank) described.add(object);
        batch.items.push([batch.text(subject), batch.text(predicate), batch.text(object), '']);
        if (batch.isFull) yield;
        if (execution.tick()) yield execution.pause();
      }
    }
  };
}
