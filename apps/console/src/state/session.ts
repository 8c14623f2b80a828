// Who the user is to the server. The token lasts as long as the browser's tab.
import { Cell } from './cell.js';
import { storedCell } from './stored.js';

const ROLES = ['none', 'read', 'write', 'admin'] as const;

export type Role = (typeof ROLES)[number];

export const token = storedCell('token', '', 'sessionStorage');

/** Nothing until the server has said. */
export const role = new Cell<Role | undefined>(undefined);

/** Set while the user is being asked for a token. */
export const tokenRequest = new Cell<{ role: Role; settle: () => void } | undefined>(undefined);

export function covers(held: Role | undefined, needed: Role): boolean {
  return ROLES.indexOf(held ?? 'none') >= ROLES.indexOf(needed);
}

export function askForToken(needed: Role): Promise<void> {
  return new Promise((resolve) => {
    const settle = (): void => {
      tokenRequest.value = undefined;
      resolve();
    };
    tokenRequest.value = { role: needed, settle };
  });
}

/** Asks for a token where the one held does not do, so that the work can go on with it. */
export async function requireRole(needed: Role): Promise<void> {
  if (!covers(role.value, needed)) await askForToken(needed);
  if (!covers(role.value, needed))
    throw new Error(`This needs a token with the role "${needed}". Try again, and enter one.`);
}
