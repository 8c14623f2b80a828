import { backoffMs, isPassing, pause } from './backoff.js';
import { decoded, unexpectedResponse, type Download } from './download.js';

const EVENT_STREAM = 'text/event-stream';
/** The server speaks every 15 seconds, so a connection that is silent for this long is dead. */
const SILENCE_MS = 45_000;

export interface ServerSentEvent {
  event?: string;
  id?: string;
  data: string;
}

/** Also reports an event that has only an id, which libraries keep to themselves: it moves a feed's position. */
class EventParser {
  private unfinished = '';
  private current: ServerSentEvent = { data: '' };

  *push(text: string): Generator<ServerSentEvent> {
    const lines = text.split('\n');
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop() ?? '';
    for (const line of lines) {
      const [head = '', field] = /^(event|id|data): ?/.exec(line) ?? [];
      const value = line.slice(head.length).replace(/\r$/, '');
      if (field === 'data') this.current.data += `${value}\n`;
      else if (field === 'event' || field === 'id') this.current[field] = value;
      else if (value === '') {
        yield this.current;
        this.current = { data: '' };
      }
    }
  }
}

/**
 * Server-sent events without end. Once it has been connected, it connects again for as long as that may help.
 * The signal ends it without an error.
 */
export async function* followEvents(
  open: (request: { headers: Record<string, string>; signal: AbortSignal }) => Promise<Download>,
  signal: AbortSignal | undefined,
): AsyncGenerator<ServerSentEvent> {
  let hasConnected = false;
  for (let failures = 0; !signal?.aborted; failures++) {
    const connection = new AbortController();
    const hangUp = (): void => connection.abort();
    let silence: ReturnType<typeof setTimeout> | undefined;
    signal?.addEventListener('abort', hangUp);
    try {
      const download = await open({ headers: { accept: EVENT_STREAM }, signal: connection.signal });
      if (download.mediaType !== EVENT_STREAM) throw unexpectedResponse('an event stream');
      hasConnected = true;
      const parser = new EventParser();
      for await (const text of decoded(download)) {
        clearTimeout(silence);
        for (const event of parser.push(text)) {
          if (signal?.aborted) return;
          if (event.id) failures = 0;
          yield event;
        }
        silence = setTimeout(hangUp, SILENCE_MS);
      }
    } catch (error) {
      if (!connection.signal.aborted && !(hasConnected && isPassing(error))) throw error;
    } finally {
      clearTimeout(silence);
      signal?.removeEventListener('abort', hangUp);
      hangUp();
    }
    await pause(backoffMs(failures), signal).catch(() => undefined);
  }
}
