import type { FastifyReply } from 'fastify';

/** Notes that the response depends on these headers of the request, which have commas between them. */
export function addVary(reply: FastifyReply, names: string): void {
  const all = [reply.getHeader('Vary') ?? [], names].flat().flatMap((list) => String(list).split(', '));
  reply.header('Vary', [...new Set(all)].join(', '));
}
