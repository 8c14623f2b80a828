import { setTimeout as delay } from 'node:timers/promises';
import { serverSentEvents } from '../../support/dataset.js';

const RESUME_MS = 100;

/** Follows the change feed, and resumes as a browser would. */
export class FeedConsumer {
  readonly revisions = [];
  /** What it passed over after a 410, each as `{ after, until }`. */
  readonly skips = [];
  readonly wrongAnswers = [];
  position = 0;
  private readonly stopping = new AbortController();
  private readonly loop;

  /** @param logState Gives the bounds of the dataset's log. */
  constructor(
    datasetUrls: string[],
    private readonly logState,
    random,
  ) {
    this.loop = (async () => {
      while (!this.stopping.signal.aborted) {
        await this.follow(random.pick(datasetUrls)).catch(() => undefined);
        await delay(RESUME_MS);
      }
    })();
  }

  async stop() {
    this.stopping.abort();
    await this.loop;
  }

  private async follow(url: string) {
    const headers = { accept: 'text/event-stream', 'last-event-id': String(this.position) };
    // fetch leaves a listener on its signal, so each request gets one of its own.
    const response = await fetch(`${url}/changes`, {
      headers,
      signal: AbortSignal.any([this.stopping.signal]),
    });
    if (response.ok) {
      for await (const { event, id } of serverSentEvents(response))
        if (event === 'commit') this.revisions.push((this.position = id));
      return;
    }
    const answer = `${new Date().toISOString()} ${response.status} from the feed after ${this.position}: ${await response.text()}`;
    if (response.status === 410) await this.skipWhatIsGone(answer);
    else if (response.status !== 503) this.wrongAnswers.push(answer);
  }

  private async skipWhatIsGone(answer: string) {
    const { first_seq: first, last_seq: last } = await this.logState();
    // A log that was cut off has yet to be repaired.
    if (last < this.position) return;
    if (first <= this.position + 1) return void this.wrongAnswers.push(answer);
    this.skips.push({ after: this.position, until: last });
    this.position = last;
  }
}
