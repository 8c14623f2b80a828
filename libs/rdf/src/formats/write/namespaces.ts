import { CORE_PREFIXES } from '../../vocabulary.js';
import { isAbsoluteIri, isPrefixName } from '../grammar.js';

/** The prefixes that a writer may use: the caller's valid ones, and the core ones that are still free. */
export class Namespaces {
  private readonly prefixes = new Map<string, string>();
  /** Of the namespaces, longest first. */
  private readonly lengths: number[];

  constructor(given: Readonly<Record<string, string>> = {}) {
    const core = Object.entries(CORE_PREFIXES).filter(([prefix]) => !Object.hasOwn(given, prefix));
    for (const [prefix, namespace] of [...Object.entries(given), ...core]) {
      if (isPrefixName(prefix) && isAbsoluteIri(namespace) && !this.prefixes.has(namespace)) {
        this.prefixes.set(namespace, prefix);
      }
    }
    const lengths = new Set([...this.prefixes.keys()].map((namespace) => namespace.length));
    this.lengths = [...lengths].sort((a, b) => b - a);
  }

  /** Splits an IRI at the longest namespace that leaves a local name which the format can write. */
  split(iri: string, isLocalName: (local: string) => boolean): PrefixedName | undefined {
    for (const length of this.lengths) {
      if (length > iri.length) continue;
      const namespace = iri.slice(0, length);
      const prefix = this.prefixes.get(namespace);
      const local = iri.slice(length);
      if (prefix !== undefined && isLocalName(local)) return { prefix, namespace, local };
    }
    return undefined;
  }
}

export interface PrefixedName {
  readonly prefix: string;
  readonly namespace: string;
  readonly local: string;
}
