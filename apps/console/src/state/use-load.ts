import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Load<Value> {
  /** The last that arrived, also while a newer one is on its way. */
  readonly value?: Value;
  readonly error?: unknown;
  readonly reload: () => void;
}

/**
 * Loads a value, and starts over when `inputs` change. When `version` changes it loads again behind the value
 * that is shown, after any load in flight, so that a busy dataset can't starve a slow request.
 */
export function useLoad<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
  version?: unknown,
): Load<Value> {
  const key = JSON.stringify(inputs);
  const [outcome, setOutcome] = useState<{ key?: string; value?: Value; error?: unknown }>({});
  const latest = useRef({ load, version, reload: (): void => undefined });
  latest.current.load = load;

  useLayoutEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let [asked, served] = [0, 0];
    const serve = async (): Promise<void> => {
      while (served < asked) {
        const request = asked;
        const result = await latest.current.load(signal).then(
          (value) => ({ value, error: undefined }),
          (error: unknown) => ({ error }),
        );
        if (signal.aborted) return;
        setOutcome((before) => ({ ...(before.key === key && before), key, ...result }));
        served = request;
      }
    };
    latest.current.version = version;
    latest.current.reload = () => {
      if (asked++ === served) void serve();
    };
    latest.current.reload();
    return () => controller.abort();
  }, [key]);

  useLayoutEffect(() => {
    if (latest.current.version === version) return;
    latest.current.version = version;
    latest.current.reload();
  }, [version]);

  return { ...(outcome.key === key && outcome), reload: () => latest.current.reload() };
}

const REST_FACTOR = 4;

/** For a load that reads all of a dataset. It rests between loads, so that watching a busy dataset stays cheap. */
export function useCostlyLoad<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
  version: unknown,
): Load<Value> {
  const restsUntil = useRef(0);
  const paced = async (signal: AbortSignal): Promise<Value> => {
    await new Promise((resolve) => setTimeout(resolve, restsUntil.current - performance.now()));
    const start = performance.now();
    const value = await load(signal);
    restsUntil.current = performance.now() + REST_FACTOR * (performance.now() - start);
    return value;
  };
  return useLoad(paced, inputs, version);
}

const POLL_MS = 1500;

/** Loads again and again, while the page is in sight. */
export function usePoll<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
  version?: unknown,
): Load<Value> {
  const loaded = useLoad(load, inputs, version);
  useLayoutEffect(() => {
    const timer = setInterval(() => document.hidden || loaded.reload(), POLL_MS);
    return () => clearInterval(timer);
  }, []);
  return loaded;
}
