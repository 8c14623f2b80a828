import { printable } from './output.js';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>;

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** One line on a terminal that shows how far some work has come. Anywhere else, it writes nothing. */
export class Progress {
  private drawnAt = -Infinity;
  private counted = 0;

  /** @param total In bytes, if it is known. */
  constructor(
    private readonly label: string,
    private readonly total: number | undefined,
    private readonly terminal: Terminal = process.stderr,
  ) {}

  update(bytes: number): void {
    if (performance.now() - this.drawnAt < REDRAW_MS) return;
    const { label, total } = this;
    if (!total) return this.show(`${label} ${megabytes(bytes)} MB`);
    const share = Math.min(bytes / total, 1);
    const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    this.show(`${label} ${bar} ${Math.floor(share * 100)}%  ${megabytes(bytes)} of ${megabytes(total)} MB`);
  }

  /** For a stage whose length can't be told. */
  show(text: string): void {
    if (!this.terminal.isTTY) return;
    this.drawnAt = performance.now();
    this.terminal.write(CLEAR_LINE + printable(text).slice(0, (this.terminal.columns || 80) - 1));
  }

  /** Clears the line when the work ends, however it does. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } finally {
      if (this.drawnAt > -Infinity) this.terminal.write(CLEAR_LINE);
    }
  }

  /** Passes bytes on, and adds them to those that earlier calls have passed. */
  async *counting(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.update((this.counted += chunk.length));
      yield chunk;
    }
  }
}
