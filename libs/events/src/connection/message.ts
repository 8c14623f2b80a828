import { MsgHdrsImpl, type MsgHdrs } from '@nats-io/transport-node';

export type HeaderValues = Readonly<Record<string, string | undefined>>;

export type HeaderLists = Iterable<readonly [name: string, values: readonly string[]]>;

/** What NATS hands over, from a subscription, a consumer or a stream. */
interface Delivery {
  readonly subject: string;
  readonly data: Uint8Array;
}

export class Message {
  readonly subject: string;
  /** Empty where the body is in the Object Store. */
  readonly data: Uint8Array;
  /** Any client can publish, and the server stores headers that can't be parsed. */
  readonly hasBrokenHeaders: boolean = false;
  private readonly headers = new Map<string, string>();

  /**
   * @param sequence Its place in its stream, or 0 outside JetStream.
   * @param stamp When the stream took it, in microseconds since 1970. A stream that has lost messages gives their
   *   sequences out again, and this tells the old from the new.
   */
  constructor(
    { subject, data }: Delivery,
    readHeaders: () => HeaderLists | undefined,
    readonly sequence = 0,
    readonly stamp = 0,
  ) {
    this.subject = subject;
    this.data = data;
    try {
      for (const [name, [value]] of readHeaders() ?? []) {
        const key = name.toLowerCase();
        if (!this.headers.has(key)) this.headers.set(key, value);
      }
    } catch {
      this.hasBrokenHeaders = true;
    }
  }

  /** The name's case does not matter, and the first of a name counts. An empty header counts as absent. */
  header(name: string): string | undefined {
    return this.headers.get(name.toLowerCase()) || undefined;
  }

  /** In lower case. */
  get headerNames(): Iterable<string> {
    return this.headers.keys();
  }

  /** When the stream took it, in milliseconds since 1970. */
  get time(): number {
    return this.stamp / 1000;
  }

  get text(): string {
    return Buffer.from(this.data.buffer, this.data.byteOffset, this.data.length).toString();
  }
}

/** Fills the pinned client's map directly, since its `append` searches all the earlier headers for each new one. */
export function toNatsHeaders(...groups: readonly HeaderValues[]): MsgHdrs {
  const headers = new MsgHdrsImpl();
  for (const values of groups) {
    for (const name in values) {
      const value = values[name];
      if (value !== undefined) headers.headers.set(name, [MsgHdrsImpl.validHeaderValue(value)]);
    }
  }
  return headers;
}
