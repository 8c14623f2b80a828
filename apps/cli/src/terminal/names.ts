import { CORE_PREFIXES, type Prefixes } from '#rdf';

/** A literal's quoted part is matched too, so that nothing within it is taken for an IRI. */
const QUOTED_OR_IRI = /"(?:[^"\\]|\\.)*"|<([^<>\s]*)>/g;
const LOCAL_NAME = /^[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u;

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
