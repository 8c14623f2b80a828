import { iriOf, iriTerm, isIri, type Prefixes, type TermText } from '#rdf/portable';
import wellKnown from '@zazuko/prefixes/prefixes';

const LOCAL_NAME = /^(?:[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u;

/** The well-known prefixes whose namespace these IRIs have only with the other scheme, as with https://schema.org/. */
export function schemeVariants(iris: readonly string[]): Prefixes {
  const isUsed = (namespace: string): boolean => iris.some((iri) => iri.startsWith(namespace));
  const variants = Object.entries<string>(wellKnown).flatMap(([prefix, namespace]) => {
    const variant = namespace.replace(/^https?:/, (scheme) => (scheme === 'http:' ? 'https:' : 'http:'));
    return isUsed(variant) && !isUsed(namespace) ? [[prefix, variant] as const] : [];
  });
  return Object.fromEntries(variants);
}

export function localName(iri: string): string {
  return /[^/#:]+[/#]?$/.exec(iri.slice(-200))?.[0] ?? iri;
}

/** Shortens IRIs, and reads what the user types for one. A prefix has one meaning: own, registered, or well-known. */
export class Names {
  readonly all: ReadonlyMap<string, string>;
  private readonly longestFirst: readonly (readonly [string, string])[];

  /** @param registered The server knows these, so a text need not declare them. */
  constructor(
    readonly registered: Prefixes,
    private readonly own: Prefixes = {},
  ) {
    const layers: Prefixes[] = [own, registered, wellKnown];
    const entries = layers.flatMap((layer) => Object.entries(layer));
    this.all = new Map(entries.toReversed());
    this.longestFirst = entries
      .filter(([prefix, namespace]) => this.all.get(prefix) === namespace)
      .sort(([, left], [, right]) => right.length - left.length);
  }

  with(prefixes: Prefixes): Names {
    return new Names(this.registered, { ...this.own, ...prefixes });
  }

  /** The prefixed name, where there is one that SPARQL takes as it is. */
  shorten(iri: string): string | undefined {
    const found = this.longestFirst.find(
      ([, namespace]) => iri.startsWith(namespace) && LOCAL_NAME.test(iri.slice(namespace.length)),
    );
    return found && `${found[0]}:${iri.slice(found[1].length)}`;
  }

  /** A term as the user would type it. */
  spell(term: TermText): string {
    return (isIri(term) ? this.shorten(iriOf(term)) : undefined) ?? term;
  }

  /** The IRI or blank node that a text names, if it names one. */
  read(typed: string): TermText | undefined {
    const text = typed.trim();
    if (/^_:[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u.test(text)) return text;
    const [, prefix = '?', local = ''] = /^([^\s:<]*):(?!\/\/)(.*)$/.exec(text) ?? [];
    const namespace = this.all.get(prefix);
    const iri = namespace === undefined ? text.replace(/^<(.*)>$/, '$1') : namespace + local;
    return /^[a-z][a-z\d+.-]*:[^\0- <>"{}|^`\\]*$/i.test(iri) ? iriTerm(iri) : undefined;
  }
}
