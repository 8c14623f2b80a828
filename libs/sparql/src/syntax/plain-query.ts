import type { Algebra, Query, TriplePattern, Variable } from '../algebra.js';
import { possibleVariables } from '../variables.js';
import { isListProperty } from './list-properties.js';
import { NotPlain, PlainReader } from './plain-reader.js';

const VARIABLE = /^[?$]\w+$/;
/** A pattern in a projection, in `DISTINCT`, in a slice. */
const DEEPEST_NESTING = 4;

/** Reads `ASK`, and `SELECT` with `DISTINCT` and `LIMIT`, over one basic graph pattern without blank nodes. */
export class PlainQueryReader extends PlainReader<Query> {
  protected whole(): Query {
    if (this.source.maxNesting < DEEPEST_NESTING) throw new NotPlain();
    this.prologue();
    const body = this.skipKeyword('ASK') ? { form: 'ask' as const, algebra: this.where() } : this.select();
    return { dataset: undefined, prefixes: Object.fromEntries(this.source.prefixes), ...body };
  }

  private select(): { form: 'select'; algebra: Algebra; variables: Variable[] } {
    if (!this.skipKeyword('SELECT')) throw new NotPlain();
    const isDistinct = this.skipKeyword('DISTINCT');
    const listed = this.skip('*') ? undefined : this.variables();
    const input = this.where();
    const variables = listed ?? [...possibleVariables(input)];
    let algebra: Algebra = { type: 'project', input, variables };
    if (isDistinct) algebra = { type: 'distinct', input: algebra };
    if (this.skipKeyword('LIMIT')) {
      if (!/^\d{1,15}$/.test(this.token)) throw new NotPlain();
      algebra = { type: 'slice', input: algebra, offset: 0, limit: Number(this.take()) };
    }
    return { form: 'select', algebra, variables };
  }

  private variables(): Variable[] {
    const variables: Variable[] = [];
    for (let next = this.variable(); next !== undefined; next = this.variable()) variables.push(next);
    if (variables.length === 0 || new Set(variables).size < variables.length) throw new NotPlain();
    return variables;
  }

  private where(): Algebra {
    const triples: TriplePattern[] = [];
    const node = (): string => this.variable() ?? this.named();
    this.skipKeyword('WHERE');
    this.expect('{');
    do this.triples(node, node, (...triple) => triples.push(triple));
    while (this.skip('.') && this.token !== '}');
    this.expect('}');
    if (triples.some(([, predicate]) => isListProperty(predicate))) throw new NotPlain();
    return { type: 'bgp', triples };
  }

  private variable(): Variable | undefined {
    return VARIABLE.test(this.token) ? `?${this.take().slice(1)}` : undefined;
  }
}
