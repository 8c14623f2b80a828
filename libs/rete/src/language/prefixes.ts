import { CORE_PREFIXES, type Position } from '#rdf';
import { syntaxError } from './syntax.js';

export const RB = 'urn:x-hp-jena:rubrik/';
/** Predicates in this namespace are private to the rules: readers and variable predicates don't see them. */
export const PRIVATE = 'urn:corollary:private:';

export const JENA_PREFIXES = {
  ...CORE_PREFIXES,
  rb: RB,
  jr: 'http://jena.hpl.hp.com/2003/JenaReasoner#',
  eg: 'urn:example:test:',
  drdfs: 'urn:x-hp-direct-predicate:http_//www.w3.org/2000/01/rdf-schema#',
};

/** The prefixes of one file: its own first, then the predefined ones, then the caller's fallbacks. */
export class Prefixes {
  private readonly known: Map<string, string>;

  /** @param used Collects the fallbacks that are looked up. */
  constructor(
    predefined: Readonly<Record<string, string>>,
    private readonly fallbacks: Readonly<Record<string, string>>,
    private readonly used: Map<string, string>,
  ) {
    this.known = new Map(Object.entries(predefined));
  }

  declare(prefix: string, namespace: string): void {
    this.known.set(prefix, namespace);
  }

  all(): Record<string, string> {
    return { ...this.fallbacks, ...Object.fromEntries(this.known) };
  }

  /** For a prefix that was looked up in `all`. */
  noteUse(prefix: string, namespace: string): void {
    if (!this.known.has(prefix) && this.fallbacks[prefix] === namespace) this.used.set(prefix, namespace);
  }

  /** The IRI of a prefixed name. */
  expand(prefix: string, local: string, position: Position): string {
    const namespace = this.namespaceOf(prefix);
    if (namespace !== undefined) return namespace + local;
    throw syntaxError(
      `The prefix "${prefix}:" is not declared. Add a line "@prefix ${prefix}: <…> ."`,
      position,
    );
  }

  namespaceOf(prefix: string): string | undefined {
    const known = this.known.get(prefix);
    if (known !== undefined || !Object.hasOwn(this.fallbacks, prefix)) return known;
    this.used.set(prefix, this.fallbacks[prefix]);
    return this.fallbacks[prefix];
  }
}
