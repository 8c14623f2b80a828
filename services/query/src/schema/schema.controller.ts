import { Controller, Get } from '@nestjs/common';
import type { DatasetState } from '#dataset';
import { RegistryMirror } from '#events';
import { Exchange, flag, Http, invalidParameter, single } from '#platform';
import { CorollaryError, iriTerm, isAbsoluteIri, type DatasetView, type TermText } from '#rdf';
import { Replicas } from '../replicas/replicas.js';
import type { Hierarchy, Relatives } from './hierarchy.js';
import { isUsedAsClass, isUsedAsProperty, Schema, TOP_CLASSES, TOP_PROPERTIES } from './schema.js';

@Controller(':dataset/schema')
export class SchemaController {
  private readonly schemas = new WeakMap<DatasetState, { changedAt: number; schema: Schema }>();

  constructor(
    private readonly replicas: Replicas,
    private readonly registry: RegistryMirror,
  ) {}

  @Get('classes')
  async classes(@Http() exchange: Exchange): Promise<object> {
    const node = await this.wantedNode(exchange);
    const direct = flag(exchange.query, 'direct', false);
    return this.read(exchange, (schema, view) => {
      const { classes } = schema;
      if (node === undefined) return { roots: classes.roots };
      const isTop = TOP_CLASSES.includes(node);
      if (!isTop && !classes.has(node) && !isUsedAsClass(view, node)) throw unknown('class', node);
      const relatives = isTop ? aboveAll(classes) : classes.relatives(node);
      return { ...relatives, declaredProperties: schema.declaredProperties(node, { direct }) };
    });
  }

  @Get('properties')
  async properties(@Http() exchange: Exchange): Promise<object> {
    const node = await this.wantedNode(exchange);
    return this.read(exchange, ({ properties }, view) => {
      if (node === undefined) return { roots: properties.roots };
      if (TOP_PROPERTIES.includes(node)) return aboveAll(properties);
      if (!properties.has(node) && !isUsedAsProperty(view, node)) throw unknown('property', node);
      return properties.relatives(node);
    });
  }

  private async read(
    exchange: Exchange,
    answer: (schema: Schema, view: DatasetView) => object,
  ): Promise<object> {
    const { state } = await this.replicas.read(exchange);
    const view = state.store.snapshot();
    try {
      const { changedAt, revision } = state.position;
      let cached = this.schemas.get(state);
      if (cached?.changedAt !== changedAt)
        this.schemas.set(state, (cached = { changedAt, schema: new Schema(view) }));
      exchange.setRevision(revision);
      return answer(cached.schema, view);
    } finally {
      view.release();
    }
  }

  /** An IRI, with or without angle brackets, or a name with a registered prefix. */
  private async wantedNode(exchange: Exchange): Promise<TermText | undefined> {
    const given = single(exchange.query, 'iri')?.trim();
    if (given === undefined) return undefined;
    const iri = given.replace(/^<(.*)>$/, '$1');
    if (!isAbsoluteIri(iri)) {
      const message = '"iri" must be an absolute IRI, or a name with a registered prefix. Write a # as %23.';
      throw invalidParameter(message);
    }
    const [, prefix = '', local = ''] = /^([^:<]+):(?!\/\/)(.*)$/.exec(given) ?? [];
    const prefixes = prefix === '' ? {} : await this.registry.prefixes();
    return iriTerm(Object.hasOwn(prefixes, prefix) ? prefixes[prefix] + local : iri);
  }
}

function aboveAll({ roots, names }: Hierarchy): Relatives {
  return { parents: [], children: roots, ancestors: [], descendants: names, equivalents: [], roots: [] };
}

function unknown(kind: 'class' | 'property', node: TermText): CorollaryError {
  const message = `The dataset has no ${kind} ${node}. Leave out "iri" for the roots, and write a # in it as %23.`;
  return new CorollaryError('not-found', `unknown-${kind}`, message);
}
