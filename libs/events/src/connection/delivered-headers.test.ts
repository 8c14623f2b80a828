import { MsgImpl } from '@nats-io/nats-core/internal';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { deliveredHeaders } from './delivered-headers.js';
import { Message } from './message.js';

function delivered(lines: string[]) {
  const head = Buffer.from(['NATS/1.0', ...lines, '', ''].join('\r\n'));
  const bytes = Buffer.concat([head, Buffer.from('body')]);
  return new MsgImpl({ subject: Buffer.from('s'), hdr: head.length, size: bytes.length }, bytes);
}

it('reads headers as the client does', () => {
  const name = fc.constantFrom('a', 'A', 'b-c', 'b-c', '', 'd e', 'é');
  const value = fc.string({ unit: fc.constantFrom(...'x: \té\ufeff\n\r'), maxLength: 3 });
  const line = fc.tuple(name, fc.constantFrom(':', ': ', ''), value).map((parts) => parts.join(''));
  const property = fc.property(fc.array(line, { maxLength: 4 }), (lines) => {
    const delivery = delivered(lines);
    expect(new Message(delivery, () => deliveredHeaders(delivery))).toEqual(
      new Message(delivery, () => delivery.headers),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it("needs the client's parser for no ordinary message", () => {
  const delivery = delivered(['Nats-Msg-Id: a:1']);
  const parsed = vi.spyOn(delivery, 'headers', 'get');
  expect(deliveredHeaders(delivery)).toEqual([['Nats-Msg-Id', ['a:1']]]);
  expect(parsed).not.toHaveBeenCalled();
});
