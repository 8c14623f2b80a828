export interface ResultsHead {
  /** The revision that was read. Only Corollary tells it. */
  readonly revision: number | undefined;
}

export interface OpenResults<Item, Head> {
  readonly head: Head;
  readonly batches: AsyncIterable<readonly Item[]>;
}

/** `await` it for an array, or stream it with `for await`. Nothing is sent before either. */
export class Results<Item, Head extends ResultsHead = ResultsHead>
  implements PromiseLike<Item[] & Head>, AsyncIterable<Item>
{
  private whole: Promise<Item[] & Head> | undefined;

  /** @internal */
  constructor(private readonly start: () => Promise<OpenResults<Item, Head>>) {}

  /** For a stream whose head is needed too. Iterate over the result, or the connection stays open. */
  async open(): Promise<Head & AsyncIterable<Item>> {
    const { head, batches } = await this.start();
    return {
      ...head,
      async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
        for await (const batch of batches) yield* batch;
      },
    };
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    yield* await this.open();
  }

  then<Fulfilled = Item[] & Head, Rejected = never>(
    onFulfilled?: ((items: Item[] & Head) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.whole ??= this.collect();
    return this.whole.then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected: (reason: unknown) => Rejected | PromiseLike<Rejected>,
  ): Promise<(Item[] & Head) | Rejected> {
    return this.then(undefined, onRejected);
  }

  private async collect(): Promise<Item[] & Head> {
    const { head, batches } = await this.start();
    const items: Item[] = [];
    for await (const batch of batches) for (const item of batch) items.push(item);
    // Not enumerable, so that the result equals and prints as a plain array.
    for (const [name, value] of Object.entries(head))
      Object.defineProperty(items, name, { value: value as unknown });
    return items as Item[] & Head;
  }
}
