import { randomInt } from 'node:crypto';
import { PortReservations } from '../../apps/cli/src/serve/ports.js';

/** Below those that the system hands out, so that no proxy takes the port of a process that is not up. */
const [LOWEST, HIGHEST] = [12_000, 32_000];
const given = new Set<number>();

export async function freePorts(count: number) {
  const reservations = new PortReservations();
  const ports = [];
  while (ports.length < count) {
    const port = randomInt(LOWEST, HIGHEST);
    if (given.has(port)) continue;
    given.add(port);
    if (await reservations.reserve(port).catch(() => false)) ports.push(port);
  }
  await reservations.release();
  return ports;
}
