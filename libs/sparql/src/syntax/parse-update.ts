import type * as Tree from '@traqula/rules-sparql-1-1';
import type { TermText } from '#rdf';
import type { Algebra, QuadPattern, Update, UpdateOperation } from '../algebra.js';
import { namedTerm } from '../iris.js';
import { parseTree } from './grammar.js';
import { toDataset, withinStack } from './parse-query.js';
import { PlainUpdateReader } from './plain-update.js';
import { Source, type ParseOptions } from './source.js';
import { toAlgebra, toQuad } from './to-algebra.js';
import { translatePattern, translateQuads } from './translation.js';

export function parseUpdate(text: string, options: ParseOptions = {}): Update {
  return (
    new PlainUpdateReader(new Source(text, options)).read() ??
    withinStack(new Source(text, options), readUpdate)
  );
}

export function readUpdate(source: Source): Update {
  const tree = parseTree(source);
  if (tree.type !== 'update') throw source.error('This is a query. Send it as one, not as an update.', 0);
  source.base = source.options.base;
  const operations: UpdateOperation[] = [];
  for (const { context, operation } of tree.updates) {
    source.base = context.findLast(({ subType }) => subType === 'base')?.value.value ?? source.base;
    if (operation) operations.push(toOperation(operation, source));
  }
  return { operations };
}

function toQuads(blocks: readonly Tree.Quads[]): QuadPattern[] {
  return blocks.flatMap(translateQuads).map(toQuad);
}

function toGraph(reference: Tree.GraphRef | undefined): TermText {
  if (reference?.subType === 'specific') return namedTerm(reference.graph.value);
  return !reference || reference.subType === 'default' ? '' : reference.subType;
}

/** The pattern of `DELETE WHERE`. */
function matching(quads: readonly QuadPattern[]): Algebra {
  const inputs = [...new Set(quads.map((quad) => quad[3]))].map((name): Algebra => {
    const triples = quads.filter((quad) => quad[3] === name).map(([s, p, o]) => [s, p, o] as const);
    return name === '' ? { type: 'bgp', triples } : { type: 'graph', name, input: { type: 'bgp', triples } };
  });
  return { type: 'join', inputs };
}

function toOperation(operation: Tree.UpdateOperation, source: Source): UpdateOperation {
  switch (operation.subType) {
    case 'insertdata':
      return { type: 'insertData', quads: toQuads(operation.data) };
    case 'deletedata':
      return { type: 'deleteData', quads: toQuads(operation.data) };
    case 'deletewhere': {
      const quads = toQuads(operation.data);
      return { type: 'modify', delete: quads, insert: [], where: matching(quads) };
    }
    case 'modify':
      return {
        type: 'modify',
        delete: toQuads(operation.delete),
        insert: toQuads(operation.insert),
        where: toAlgebra(translatePattern(operation.where), source),
        using: toDataset(operation.from),
        with: operation.graph && namedTerm(operation.graph.value),
      };
    case 'load':
      return {
        type: 'load',
        url: operation.source.value,
        graph: toGraph(operation.destination),
        silent: operation.silent,
      };
    case 'create':
    case 'clear':
    case 'drop':
      return { type: operation.subType, graph: toGraph(operation.destination), silent: operation.silent };
    default: {
      const { subType: type, source: from, destination, silent } = operation;
      return { type, source: toGraph(from), graph: toGraph(destination), silent };
    }
  }
}
