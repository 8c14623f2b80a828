import type { OutcomePublisher, Processing } from '#events';
import type { Decision } from '../worker/protocol.js';

const MAX_IN_FLIGHT = 256;
const MAX_BYTES_IN_FLIGHT = 16 * 1024 * 1024;

/** Hands decisions to the publisher in the order of their writes, while earlier ones are not yet stored. */
export class OutcomePipeline {
  /** Resolves when every decision added so far is in the log. */
  allStored: Promise<void> = Promise.resolve();
  private allSent: Promise<unknown> = Promise.resolve();
  private readonly inFlight: Promise<void>[] = [];
  private bytesInFlight = 0;

  constructor(
    private readonly publisher: OutcomePublisher,
    private readonly onStored: (decision: Decision) => void,
    private readonly onFailure: (error: unknown, decision?: Decision) => void,
  ) {}

  /**
   * Resolves once the decision is stored.
   * @param writeBytes The size of the write, which counts against the window until then.
   */
  add(pending: Promise<Decision>, writeBytes: number, processing?: Processing): Promise<Decision> {
    let decision: Decision | undefined;
    const sent = Promise.all([pending, this.allSent]).then(([decided]) =>
      this.publisher.send((decision = decided), processing),
    );
    // What a sequencer decides after it has hit a bug must not reach the log.
    this.allSent = sent.then(async ({ stored }) => {
      if (decision?.bug === undefined) return;
      await stored;
      throw new Error(`A write was rejected because of a bug: ${decision.bug}`);
    });
    const stored = Promise.all([sent.then((outcome) => outcome.stored), this.allStored, this.allSent]).then(
      () => {
        void this.inFlight.shift();
        this.bytesInFlight -= writeBytes;
        if (decision) this.onStored(decision);
      },
    );
    stored.catch((error: unknown) => this.onFailure(error, decision));
    this.allStored = stored;
    this.inFlight.push(stored);
    this.bytesInFlight += writeBytes;
    return stored.then(() => pending);
  }

  /** Resolves when there is room for another write. */
  async room(): Promise<void> {
    while (this.inFlight.length >= MAX_IN_FLIGHT || this.bytesInFlight > MAX_BYTES_IN_FLIGHT)
      await this.inFlight[0];
  }
}
