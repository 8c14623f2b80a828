import { readFileSync } from 'node:fs';
import {
  formatOfFileName,
  iriOf,
  iriTerm,
  isIri,
  isLiteral,
  literalOf,
  RDF,
  RDFS,
  readRdf,
  type TermText,
  type TextQuad,
} from '#rdf';
import { sharedPath } from '../../support/shared-data.js';

/** Where the suites are published. Their files are read with these IRIs as the base. */
const W3C_BASE = 'https://w3c.github.io/rdf-tests/';

const PREFIXES: Record<string, string> = {
  rdf: RDF,
  rdfs: RDFS,
  mf: 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#',
  qt: 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#',
  dawgt: 'http://www.w3.org/2001/sw/DataAccess/tests/test-dawg#',
  ut: 'http://www.w3.org/2009/sparql/tests/test-update#',
  rdft: 'http://www.w3.org/ns/rdftest#',
  sd: 'http://www.w3.org/ns/sparql-service-description#',
  ht: 'http://www.w3.org/2011/http#',
  cnt: 'http://www.w3.org/2011/content#',
};

type Graph = Map<TermText, Map<TermText, TermText[]>>;

/** A term of a manifest, from which to walk on. A property is a full IRI or a name such as `mf:action`. */
export class ManifestNode {
  constructor(
    private readonly graph: Graph,
    readonly term: TermText,
  ) {}

  /** The bare IRI, the lexical form, or `_:label`. */
  get value(): string {
    if (isLiteral(this.term)) return literalOf(this.term).lexical;
    return isIri(this.term) ? iriOf(this.term) : this.term;
  }

  /** What follows the last `#` or `/`: a test's id, a type's name or a file's name. */
  get localName(): string {
    return this.value.replace(/^.*[#/]/, '');
  }

  /** The local names of its types, such as `QueryEvaluationTest`. */
  get types(): string[] {
    return this.all('rdf:type').map((type) => type.localName);
  }

  all(property: string): ManifestNode[] {
    const iri = property.replace(/^(\w+):/, (whole, prefix) => PREFIXES[prefix] ?? whole);
    const objects = this.graph.get(this.term)?.get(iriTerm(iri)) ?? [];
    return objects.map((object) => new ManifestNode(this.graph, object));
  }

  optional(property: string): ManifestNode | undefined {
    return this.all(property)[0];
  }

  one(property: string): ManifestNode {
    const found = this.optional(property);
    if (!found) throw new Error(`${this.term} has no ${property}.`);
    return found;
  }

  /** The property's values, with each RDF list replaced by its members. */
  list(property: string): ManifestNode[] {
    return this.all(property).flatMap((value) => {
      if (value.value !== `${RDF}nil` && !value.optional('rdf:first')) return [value];
      const members = [];
      for (let cell = value; cell.value !== `${RDF}nil`; cell = cell.one('rdf:rest')) {
        members.push(cell.one('rdf:first'));
      }
      return members;
    });
  }
}

/** The local copy of a file that a manifest names. */
function suitePath(iri: string): string {
  if (!iri.startsWith(W3C_BASE)) throw new Error(`${iri} is not a file of the W3C suites.`);
  return sharedPath('suites', 'w3c', decodeURIComponent(iri.slice(W3C_BASE.length)));
}

export function suiteBytes(iri: string): Buffer {
  return readFileSync(suitePath(iri));
}

let documentCount = 0;

/** The quads of a suite's RDF file. No two calls share a blank node. */
export async function suiteQuads(iri: string, format = formatOfFileName(iri)): Promise<TextQuad[]> {
  if (!format) throw new Error(`${iri} is not an RDF file.`);
  const quads: TextQuad[] = [];
  const options = { format, base: iri, blankNodePrefix: `d${documentCount++}` };
  await readRdf([suiteBytes(iri)], options, (...quad) => quads.push(quad));
  return quads;
}

/**
 * The entries of a manifest and of those that it includes, in order.
 * @param location An IRI, or a path such as `sparql/sparql11/bind/manifest.ttl`.
 */
export async function readManifest(location: string): Promise<ManifestNode[]> {
  const graph: Graph = new Map();
  for (const [subject, predicate, object] of await suiteQuads(new URL(location, W3C_BASE).href)) {
    const properties = graph.get(subject) ?? new Map<TermText, TermText[]>();
    graph.set(subject, properties.set(predicate, [...(properties.get(predicate) ?? []), object]));
  }
  const entries: ManifestNode[] = [];
  for (const subject of graph.keys()) {
    const node = new ManifestNode(graph, subject);
    entries.push(...node.list('mf:entries'));
    for (const included of node.list('mf:include')) entries.push(...(await readManifest(included.value)));
  }
  return entries;
}
