import { PortReservations } from '../../apps/cli/src/serve/ports.js';

export async function freePorts(count: number) {
  const reservations = new PortReservations();
  const ports = [];
  while (ports.length < count) ports.push(await reservations.reserve());
  await reservations.release();
  return ports;
}
