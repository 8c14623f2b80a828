import { initialDefinition, withDefaults, type Definition, type Settings } from '#dataset';
import type { Fetcher, QuadStore, ReadLimits } from '#rdf';
import type { CustomBuiltin, Reasoner } from '#rete';

/** What transactions work on, and what they may use. It outlives them. */
export interface Workspace {
  readonly store: QuadStore;
  readonly reasoner: Reasoner;
  readonly fetch: Fetcher;
  /** For JSON-LD contexts, where those are cached. */
  readonly fetchContext?: Fetcher;
  readonly limits?: Partial<ReadLimits>;
  /** The bytes that an update's matches may take. */
  readonly queryMemory?: number;
  readonly builtins?: Readonly<Record<string, CustomBuiltin>>;
}

/** A new dataset that no server holds. It has no URL, and no time limit unless it is given one. */
export function localDefinition(budgets: Partial<Pick<Settings, 'maxDerived' | 'maxSeconds'>>): Definition {
  const { maxDerived = null, maxSeconds = Infinity } = budgets;
  return initialDefinition(withDefaults({ baseUrl: '', maxDerived, maxSeconds }));
}
