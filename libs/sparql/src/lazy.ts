import { createRequire } from 'node:module';

/** Parsing is synchronous, so the heavy libraries are required on first use rather than imported. */
export const require = createRequire(import.meta.url);

/** A value that is made when it is first asked for. */
export function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
