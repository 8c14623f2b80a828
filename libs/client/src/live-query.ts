import { termText } from '#rdf/portable';
import type { Term } from '@rdfjs/types';
import type { Difference } from './commit.js';
import { errorOfProblem, type Problem } from './errors.js';
import { parseJson } from './http/download.js';
import { followEvents } from './http/event-stream.js';
import type { HttpRequest, Transport } from './http/transport.js';
import { rowOfJson, type JsonResults, type JsonRow, type Row } from './results/rows.js';

/** How the rows changed. The first delta adds all that there are. */
export interface Delta<Variable extends string = string> extends Difference<Row<Variable>> {
  readonly revision: number;
}

/** Equal rows, by a text that stands for them. */
type Bag = Map<string, Row[]>;

function keyOf(row: Row): string {
  return Object.entries(row)
    .map(([name, term]) => `${name}=${termText(term as Term)}`)
    .sort()
    .join('\n');
}

function put(bag: Bag, row: Row): void {
  const key = keyOf(row);
  if (!bag.get(key)?.push(row)) bag.set(key, [row]);
}

function take(bag: Bag, row: Row): boolean {
  const key = keyOf(row);
  const equal = bag.get(key);
  if (equal?.pop() && equal.length === 0) bag.delete(key);
  return equal !== undefined;
}

/** A query's result, kept up to date while it is iterated. After a lost connection, one delta makes up for it. */
export class LiveQuery<Variable extends string = string> implements AsyncIterable<Delta<Variable>> {
  private bag: Bag = new Map();
  private names: readonly string[] = [];

  /** @internal */
  constructor(
    private readonly transport: Transport,
    private readonly request: HttpRequest,
  ) {}

  /** As of the last delta, in no order. */
  get rows(): Row<Variable>[] {
    return [...this.bag.values()].flat();
  }

  /** Known from the first delta on. */
  get variables(): readonly string[] {
    return this.names;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Delta<Variable>> {
    const { transport, request } = this;
    let isFirst = true;
    this.bag = new Map();
    const events = followEvents(
      (connection) => transport.send({ ...request, ...connection }),
      request.signal,
    );
    for await (const { event, data } of events) {
      if (event === 'failure') throw errorOfProblem(parseJson(data) as Problem);
      if (event === 'delta') yield this.apply(parseJson(data) as Difference<JsonRow> & { revision: number });
      if (event !== 'snapshot') continue;
      const snapshot = parseJson(data) as JsonResults & { revision: number };
      const { added, removed } = this.replace(snapshot);
      if (isFirst || added.length + removed.length > 0) yield { revision: snapshot.revision, added, removed };
      isFirst = false;
    }
  }

  private apply(delta: Difference<JsonRow> & { revision: number }): Delta {
    const [added, removed] = [delta.added.map(rowOfJson), delta.removed.map(rowOfJson)];
    for (const row of removed) take(this.bag, row);
    for (const row of added) put(this.bag, row);
    return { revision: delta.revision, added, removed };
  }

  private replace({ head, results }: JsonResults): Difference<Row> {
    const rows = (results?.bindings ?? []).map(rowOfJson);
    const added = rows.filter((row) => !take(this.bag, row));
    const removed = this.rows;
    this.names = head?.vars ?? [];
    this.bag = new Map();
    for (const row of rows) put(this.bag, row);
    return { added, removed };
  }
}
