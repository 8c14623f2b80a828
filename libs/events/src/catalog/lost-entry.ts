import { withDefaults } from '#dataset';
import { isTransient } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Metadata, Stream } from '../connection/names.js';
import { StreamGoneError, streamInfo } from '../storage/streams.js';
import type { Dataset } from './dataset.js';

/** What a log of the first release does not say of its dataset. */
export interface Guesses {
  readonly baseUrl: string;
  readonly idempotencySeconds: number;
}

/** The catalog's entry for a dataset, as far as its log tells. Nothing where no log of that name answers. */
export async function entryFromLog(
  bus: Bus,
  name: string,
  { baseUrl, idempotencySeconds }: Guesses,
): Promise<{ dataset: Dataset; isGuessed: boolean } | undefined> {
  const info = await streamInfo(bus, { name: Stream.log(name) }).catch((error: unknown) => {
    if (error instanceof StreamGoneError || isTransient(error)) return undefined;
    throw error;
  });
  const metadata: Partial<Record<string, string>> = info?.config.metadata ?? {};
  const { [Metadata.id]: id, [Metadata.entry]: kept } = metadata;
  if (!info || id === undefined) return undefined;
  const guessed = {
    name,
    id,
    createdAt: info.created,
    settings: withDefaults({ baseUrl }),
    idempotencySeconds,
  };
  const dataset = { ...guessed, ...(JSON.parse(kept ?? '{}') as object), state: 'active' } as const;
  return { dataset, isGuessed: kept === undefined };
}
