import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Action<Result> {
  readonly isBusy: boolean;
  readonly result?: Result;
  readonly error?: unknown;
  /** Takes over from the work before it, whose signal is aborted. */
  readonly run: (work: (signal: AbortSignal) => Promise<Result>) => void;
  /** Aborts the work, and forgets how it ended. */
  readonly reset: () => void;
}

/** Work that the user starts, with how it ended. */
export function useAction<Result>(): Action<Result> {
  const [state, setState] = useState<{ isBusy: boolean; result?: Result; error?: unknown }>({
    isBusy: false,
  });
  const running = useRef<AbortController>(undefined);
  useLayoutEffect(() => () => running.current?.abort(), []);
  return {
    ...state,
    run(work) {
      running.current?.abort();
      const { signal } = (running.current = new AbortController());
      setState({ isBusy: true });
      work(signal).then(
        (result) => signal.aborted || setState({ isBusy: false, result }),
        (error: unknown) => signal.aborted || setState({ isBusy: false, error }),
      );
    },
    reset() {
      running.current?.abort();
      setState({ isBusy: false });
    },
  };
}
