import { parse } from 'yaml';
import { entryBreaks } from './entries.js';
import { resolved, schemaBreaks } from './schemas.js';

/** By action and subject, which is what a program knows of an operation. */
function operationsOf(text) {
  const { operations } = resolved(parse(text, { maxAliasCount: -1 }));
  return Object.fromEntries(
    Object.values(operations).map((operation) => [
      `${operation.action} ${operation.channel.address}`,
      operation,
    ]),
  );
}

const messagesOf = ({ messages, channel }) =>
  Object.fromEntries(Object.values(messages ?? channel.messages).map((each) => [each.contentType, each]));

function* operationBreaks(released, current, place) {
  const direction = released.action === 'receive' ? 'input' : 'output';
  const [before, now] = [released, current].map(messagesOf);
  const stream = released.channel['x-stream'];
  if (stream !== current.channel['x-stream']) yield `${place} is no longer in the stream ${stream}`;
  for (const type of Object.keys(now))
    if (direction === 'output' && !before[type]) yield `${place} may now give ${type}`;
  yield* entryBreaks(
    before,
    now,
    (type) => `${place} ${type}`,
    function* (old, message, at) {
      if (old.correlationId && old.correlationId.location !== message.correlationId?.location)
        yield `${at} has another correlation id`;
      for (const part of ['headers', 'payload'])
        yield* schemaBreaks(old[part], message[part], direction, `${at} ${part}`);
    },
  );
}

export function asyncApiBreaks(released, current) {
  return entryBreaks(operationsOf(released), operationsOf(current), (subject) => subject, operationBreaks);
}
