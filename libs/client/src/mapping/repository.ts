import type { NamedNode, Quad, Term } from '@rdfjs/types';
import { termText } from '#rdf/portable';
import type { Endpoint } from '../endpoint.js';
import { withinGraph } from '../graph.js';
import { signalOf } from '../option-checks.js';
import type { CallOptions, WriteOptions } from '../options.js';
import { joinSparql, sparql, type Sparql } from '../sparql.js';
import { iriOption, namedNode } from '../terms.js';
import type { AnyMapping, Field } from './fields.js';
import type { Mapping } from './mapping.js';
import { typeOf } from './object-reader.js';
import { ObjectWriter, type MappedNode } from './object-writer.js';
import { TripleIndex } from './triple-index.js';
import { FIRST, REST, TYPE } from './vocabulary.js';

/** The fields of a mapping, and of those that it reaches. */
function reachableFields(root: AnyMapping): Field[] {
  const mappings = new Set([root]);
  for (const { fields } of mappings)
    for (const { target } of fields) if (!('toTerm' in target)) mappings.add(target);
  return [...mappings].flatMap(({ fields }) => fields);
}

function predicatesOf(fields: readonly Field[]): NamedNode[] {
  const all = fields.flatMap(({ predicate, shape }) =>
    shape === 'list' ? [predicate, FIRST, REST] : [predicate],
  );
  return [...new Map(all.map((predicate) => [predicate.value, predicate])).values()];
}

const statement = ({ subject, predicate, object }: Quad): Sparql =>
  sparql`${subject} ${predicate} ${object} .`;

/** The objects of one mapping, in one graph of a dataset. Each read is one query, so it sees one revision. */
export class Repository<T extends object, Written> {
  /** @internal */
  constructor(
    private readonly connection: Endpoint<Written>,
    private readonly mapping: Mapping<T>,
    private readonly graph: NamedNode | undefined,
    private readonly infer: boolean,
  ) {}

  /** With every object that it reaches. */
  async get(id: string | NamedNode, options: CallOptions = {}): Promise<T | undefined> {
    const signal = signalOf(options);
    const query = this.reachQuery([namedNode(iriOption(id))]);
    return this.mapping.fromQuads(await this.connection.construct(query, { infer: this.infer, signal }), id);
  }

  async all(options: CallOptions = {}): Promise<T[]> {
    const signal = signalOf(options);
    const query = this.reachQuery([typeOf(this.mapping.untyped)], [sparql`^${TYPE}`]);
    return this.mapping.allFromQuads(await this.connection.construct(query, { infer: this.infer, signal }));
  }

  async has(id: string | NamedNode, options: CallOptions = {}): Promise<boolean> {
    const signal = signalOf(options);
    const predicates = [TYPE, ...predicatesOf(reachableFields(this.mapping.untyped))];
    const pattern = withinGraph(this.graph, sparql`${namedNode(iriOption(id))} ?p ?o`);
    return this.connection.ask(sparql`ASK { VALUES ?p { ${predicates} } ${pattern} }`, {
      infer: this.infer,
      signal,
    });
  }

  /** Replaces the mapped properties of these objects and of all that they reach, in one write. Others stay. */
  async save(objects: T | readonly T[], options: WriteOptions = {}): Promise<Written> {
    const { written, quads } = new ObjectWriter(this.mapping.untyped, [objects].flat() as T[]);
    const named = written.filter(({ node }) => node.termType === 'NamedNode');
    return this.replace(named, [], quads, options);
  }

  /** Deletes the object's type and mapped properties. The objects with ids that it links to stay. */
  async delete(id: string | NamedNode, options: WriteOptions = {}): Promise<Written> {
    const [node, mapping] = [namedNode(iriOption(id)), this.mapping.untyped];
    return this.replace(
      [{ node, mapping }],
      mapping.type ? [sparql`${node} ${TYPE} ${mapping.type} .`] : [],
      [],
      options,
    );
  }

  /**
   * The update itself finds the old values, so two saves at once never leave a mix. Only the blank nodes to drop
   * come from an earlier read, and the worst that a race can do is to leave some of those behind.
   */
  private async replace(
    nodes: readonly MappedNode[],
    deleted: readonly Sparql[],
    added: readonly Quad[],
    options: WriteOptions,
  ): Promise<Written> {
    const here = (pattern: Sparql | readonly Sparql[]): Sparql => withinGraph(this.graph, sparql`${pattern}`);
    const slots = nodes.flatMap(({ node, mapping }) =>
      mapping.fields.map(({ predicate }) => sparql`(${node} ${predicate})`),
    );
    const orphans = await this.orphansOf(nodes, options);
    const update = sparql`
      DELETE { ${here(sparql`?s ?p ?o`)} } WHERE { VALUES (?s ?p) { ${slots} } ${here(sparql`?s ?p ?o`)} } ;
      DELETE DATA { ${here([...deleted, ...orphans.map(statement)])} } ;
      INSERT DATA { ${here(added.map(statement))} }`;
    return this.connection.update(update, { ...options, infer: false });
  }

  /** The triples of the blank nodes that only these nodes' mapped properties lead to. */
  private async orphansOf(nodes: readonly MappedNode[], { signal }: CallOptions): Promise<Quad[]> {
    const fields = reachableFields(this.mapping.untyped);
    if (nodes.length === 0 || !fields.some(isLink)) return [];
    const reading = { infer: false, signal };
    const stored = new TripleIndex(
      await this.connection.construct(this.reachQuery(nodes.map(({ node }) => node)), reading),
    );
    const predicates = [TYPE, ...predicatesOf(fields)];
    const triplesOf = (blank: Term): Quad[] =>
      predicates.flatMap((predicate) => stored.find(blank, predicate));
    const blanksBelow = (triples: readonly Quad[]): Map<string, Term> => {
      const blanks = new Map<string, Term>();
      const collect = (from: readonly Quad[]): void => {
        for (const { object } of from) if (object.termType === 'BlankNode') blanks.set(object.value, object);
      };
      collect(triples);
      for (const blank of blanks.values()) collect(triplesOf(blank));
      return blanks;
    };

    const links = nodes.flatMap(({ node, mapping }) =>
      mapping.fields.filter(isLink).flatMap(({ predicate }) => stored.find(node, predicate)),
    );
    const owned = [...blanksBelow(links).values()];
    if (owned.length === 0) return [];
    const keyOf = ({ subject, predicate }: Quad): string => termText(subject) + termText(predicate);
    const leaving = new Set([...links, ...owned.flatMap(triplesOf)].map(keyOf));
    const incoming = await this.connection.construct(
      sparql`CONSTRUCT { ?s ?p ?o } WHERE { VALUES ?o { ${owned} } ${withinGraph(this.graph, sparql`?s ?p ?o`)} }`,
      reading,
    );
    const shared = blanksBelow(incoming.filter((link) => !leaving.has(keyOf(link))));
    return owned.filter(({ value }) => !shared.has(value)).flatMap(triplesOf);
  }

  /** The mapped triples of every node that the mapped links lead to. */
  private reachQuery(roots: readonly Term[], moreSteps: readonly Sparql[] = []): Sparql {
    const fields = reachableFields(this.mapping.untyped);
    const steps = [...moreSteps, ...predicatesOf(fields.filter(isLink))];
    const reach =
      steps.length === 0
        ? sparql`VALUES ?s { ${roots} }`
        : sparql`{ SELECT DISTINCT ?s { VALUES ?root { ${roots} } ?root (${joinSparql(steps, sparql`|`)})* ?s } }`;
    const where = sparql`${reach} ?s ?p ?o FILTER(?p IN (${joinSparql([TYPE, ...predicatesOf(fields)], sparql`,`)}))`;
    return sparql`CONSTRUCT { ?s ?p ?o } WHERE { ${withinGraph(this.graph, where)} }`;
  }
}

function isLink({ shape, target }: Field): boolean {
  return shape === 'list' || !('toTerm' in target);
}
