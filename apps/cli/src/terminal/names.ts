import { CORE_PREFIXES } from '#rdf';

export type Prefixes = Readonly<Record<string, string>>;

/** A literal's quoted part is matched too, so that nothing within it is taken for an IRI. */
const QUOTED_OR_IRI = /"(?:[^"\\]|\\.)*"|<([^<>\s]*)>/g;
const LOCAL_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u;
const DECLARATION = /(?:^|\s)@?prefix\s+([\p{L}\p{N}_.-]*):\s*<([^<>\s]*)>/giu;

/** Gives a function that writes the IRIs in N-Triples text as prefixed names, where it can. */
export function shortener(prefixes: Prefixes): (text: string) => string {
  const known = Object.entries({ ...CORE_PREFIXES, ...prefixes }).reverse();
  return (text) =>
    text.replace(QUOTED_OR_IRI, (whole, iri: string | undefined) => {
      const entry = known.find(
        ([, base]) => iri?.startsWith(base) && LOCAL_NAME.test(iri.slice(base.length)),
      );
      return entry && iri ? `${entry[0]}:${iri.slice(entry[1].length)}` : whole;
    });
}

/** Those of a query or a rule file. They only shorten what is shown, so a rough reading does. */
export function declaredPrefixes(text: string): Prefixes {
  return Object.fromEntries([...text.matchAll(DECLARATION)].map(([, name, iri]) => [name, iri]));
}
