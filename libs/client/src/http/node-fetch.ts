// What `fetch` needs looked after in Node.

export const IS_NODE = typeof process === 'object' && 'node' in Object(process.versions);

let isGuarded = false;

/**
 * Node 20's `fetch` loads its parser after its first socket has connected, and only then listens to that socket. If the
 * peer hangs up in between, as the port of a starting container does, the request never settles. So tell it again.
 */
export function guardFirstSocket(): void {
  if (isGuarded || !IS_NODE || !process.versions.node.startsWith('20.')) return;
  isGuarded = true;
  process.getBuiltinModule('node:diagnostics_channel').subscribe('undici:client:connected', (message) => {
    const { socket } = message as { socket: { closed: boolean; emit(event: string): void } };
    if (socket.closed) setImmediate(() => socket.emit('close'));
  });
}
