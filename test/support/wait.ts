import { vi } from 'vitest';

/** Resolves with the first truthy result. A condition that throws is tried again too. */
export function waitFor<T>(condition: () => T | Promise<T>, timeout = 60_000) {
  return vi.waitFor(
    async () => {
      const result = await condition();
      if (!result) throw new Error(`The condition did not come true: ${condition}`);
      return result as NonNullable<T>;
    },
    { timeout, interval: 20 },
  );
}
