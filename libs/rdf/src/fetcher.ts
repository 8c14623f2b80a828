/**
 * How a library reaches a URL. The host decides what may be fetched, and throws a `CorollaryError` for the
 * rest. A library that is given none fetches nothing.
 */
export type Fetcher = (url: string, init?: RequestInit) => Promise<Response>;
