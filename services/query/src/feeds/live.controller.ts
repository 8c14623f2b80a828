import { isDeepStrictEqual } from 'node:util';
import { All, Controller, Inject, Logger } from '@nestjs/common';
import { isExpected, problemOf } from '#dataset';
import { RegistryMirror } from '#events';
import type { LiveEvent, Subscription } from '#live';
import { CONFIG, Exchange, Http, methodNotAllowed, Requires, type Config, type Payload } from '#platform';
import { Replicas } from '../replicas/replicas.js';
import { QueryRequest } from '../sparql/query-request.js';
import { EventStreams, type ServerSentEvent } from './event-streams.js';
import { liveEventJson } from './live-json.js';

const logger = new Logger('live');

@Controller(':dataset')
export class LiveController {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly replicas: Replicas,
    private readonly registry: RegistryMirror,
    private readonly eventStreams: EventStreams,
  ) {}

  @All('live')
  @Requires('read')
  async live(@Http() exchange: Exchange): Promise<Payload> {
    if (!exchange.isRead && exchange.method !== 'POST') throw methodNotAllowed(exchange, 'GET, HEAD, POST');
    const request = await QueryRequest.of(exchange, this.config);
    const { state, replica } = await this.replicas.read(exchange);
    const { definition } = state;
    const query = await request.parse(this.registry, definition);
    this.eventStreams.requireRoom();
    exchange.signal.throwIfAborted();
    const lastId = exchange.header('last-event-id');
    const subscription = replica.liveQueries(state).subscribe(query, { ...request.graphs, lastId });
    exchange.setRevision(state.position.revision);

    // A function that is defined anew makes it another query, which the client gets by reconnecting.
    const checkMeaning = (): void =>
      void request.parse(this.registry, state.definition).then(
        ({ algebra }) => isDeepStrictEqual(algebra, query.algebra) || subscription.end(),
        () => subscription.end(),
      );
    replica.functionListeners.add(checkMeaning);
    if (state.definition.functions !== definition.functions) checkMeaning();
    const { raw } = exchange.reply;
    raw.once('close', () => {
      replica.functionListeners.delete(checkMeaning);
      subscription.end();
    });
    subscription.onDropped = () => raw.destroy();

    await subscription.ready;
    return this.eventStreams.send(exchange, undefined, (signal) => events(subscription, signal));
  }
}

async function* events(subscription: Subscription, signal: AbortSignal): AsyncGenerator<ServerSentEvent> {
  signal.addEventListener('abort', () => subscription.end());
  if (signal.aborted) return;
  const sent = (event: LiveEvent): ServerSentEvent => ({
    name: event.type,
    id: event.id,
    data: liveEventJson(event, subscription.variables),
  });
  try {
    for await (const event of subscription) yield sent(event);
  } catch (error) {
    if (!isExpected(error)) logger.error(error);
    // The empty id makes a client that reconnects start afresh.
    yield { name: 'failure', id: '', data: [JSON.stringify(problemOf(error))] };
  }
}
