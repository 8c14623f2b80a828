import type { Quad } from '@rdfjs/types';
import { Change } from './change.js';
import type { Endpoint } from './endpoint.js';
import { RevisionChangedError } from './errors.js';
import { backoffMs, pause } from './http/backoff.js';
import type { CallOptions, FetchOptions, QueryOptions, WriteOptions } from './options.js';
import type { Results } from './results/results.js';
import type { Row, RowsHead } from './results/rows.js';
import type { SparqlSource } from './sparql.js';

export interface TransactionOptions extends CallOptions {
  /** Commit only if the dataset has not changed since the first read. */
  readonly conditional?: boolean;
  /** How often the work may run, where others keep changing the dataset. 5 by default. */
  readonly attempts?: number;
}

/** A change that can also read. Its reads see what is committed, not its own adds and deletes. */
export class Transaction extends Change {
  /** @internal */
  constructor(
    private readonly reader: Endpoint<unknown>,
    private readonly defaults: CallOptions,
  ) {
    super();
  }

  select<Variable extends string = string>(
    query: SparqlSource,
    options?: QueryOptions,
  ): Results<Row<Variable>, RowsHead> {
    return this.reader.select(query, { ...this.defaults, ...options });
  }

  ask(query: SparqlSource, options?: QueryOptions): Promise<boolean> {
    return this.reader.ask(query, { ...this.defaults, ...options });
  }

  construct(query: SparqlSource, options?: QueryOptions): Results<Quad> {
    return this.reader.construct(query, { ...this.defaults, ...options });
  }

  fetch(options?: FetchOptions): Results<Quad> {
    return this.reader.fetch({ ...this.defaults, ...options });
  }
}

export interface Transactable<Written> {
  /** An endpoint that tells the revision of each read. */
  reader(onRevision: (revision: number) => void): Endpoint<unknown>;
  write(change: Change, options: WriteOptions): Promise<Written>;
}

export async function transact<Written>(
  dataset: Transactable<Written>,
  work: (transaction: Transaction) => unknown,
  { conditional = false, attempts = 5, signal }: TransactionOptions,
): Promise<Written> {
  for (let attempt = 1; ; attempt++) {
    let oldest: number | undefined;
    const reader = dataset.reader((revision) => (oldest = Math.min(oldest ?? revision, revision)));
    const transaction = new Transaction(reader, { signal });
    await work(transaction);
    try {
      return await dataset.write(transaction, { signal, ifRevision: conditional ? oldest : undefined });
    } catch (error) {
      if (!(error instanceof RevisionChangedError) || attempt >= attempts) throw error;
    }
    await pause(backoffMs(attempt - 1) * Math.random(), signal);
  }
}
