import { CorollaryError, type TermText } from '#rdf';
import { syntaxError } from '../language/syntax.js';
import type { Builtin, BuiltinUse } from './builtin.js';
import { DATA_BUILTINS } from './data-builtins.js';
import { DATATYPE_BUILTINS } from './datatype-builtins.js';
import { LIST_BUILTINS } from './list-builtins.js';
import { N3_BUILTINS } from './n3-builtins.js';
import { TERM_BUILTINS } from './term-builtins.js';
import { TEXT_BUILTINS } from './text-builtins.js';

/** A builtin of your own, for rule bodies. Its arguments are its inputs and then its outputs. */
export interface CustomBuiltin {
  readonly inputs: number;
  /** None by default, which makes it a test. */
  readonly outputs?: number;
  /**
   * Takes and gives terms in N-Triples: a test returns whether it passes, and a function its outputs, or
   * nothing to fail the match. It must be pure, since it is called again to withdraw what it gave.
   */
  evaluate(...inputs: TermText[]): boolean | readonly TermText[] | undefined;
}

const STANDARD = new Map(
  Object.entries({
    ...TERM_BUILTINS,
    ...TEXT_BUILTINS,
    ...LIST_BUILTINS,
    ...DATA_BUILTINS,
    ...DATATYPE_BUILTINS,
    ...N3_BUILTINS,
  }),
);

/** Two definitions under one name must not share network nodes. */
const customKeys = new WeakMap<CustomBuiltin, string>();
let customCount = 0;

/** The builtins that one rule file can call. */
export class Builtins {
  private readonly all = new Map(STANDARD);
  private readonly keys = new Map<string, string>();

  constructor(custom: Readonly<Record<string, CustomBuiltin>> = {}) {
    for (const [name, definition] of Object.entries(custom)) {
      const key = customKeys.get(definition) ?? `custom ${++customCount}`;
      customKeys.set(definition, key);
      this.keys.set(name, key);
      this.all.set(name, adapt(name, definition, key));
    }
  }

  keyOf(name: string): string {
    return this.keys.get(name) ?? name;
  }

  compile(use: BuiltinUse, place: 'body' | 'head'): void {
    const { name, args, position } = use.clause;
    const builtin = this.all.get(name);
    if (builtin === undefined) {
      const problem = `Rule "${use.scope.rule.name}" calls ${name}(), which is not a builtin.`;
      throw new CorollaryError(
        'invalid',
        'unknown-builtin',
        `${problem} Did you mean ${this.nearest(name)}()?`,
        position,
      );
    }
    const [least, most] = builtin.arity;
    if (args.length < least || args.length > most) {
      const expected = most === Infinity ? `at least ${least}` : [...new Set(builtin.arity)].join(' or ');
      throw syntaxError(`${name}() takes ${expected} arguments, but has ${args.length} here.`, position);
    }
    const compile = builtin[place];
    if (compile) compile(use);
    else
      throw syntaxError(
        `${name}() can't be in a rule's ${place}. Move it to the other side of the arrow.`,
        position,
      );
  }

  /** The name that shares the most pairs of letters. */
  private nearest(name: string): string {
    const pairs = (text: string): string[] =>
      Array.from(` ${text.toLowerCase()}`, (_, at) => ` ${text.toLowerCase()} `.slice(at, at + 2));
    const wanted = new Set(pairs(name.slice(0, 64)));
    const score = (known: string): number =>
      pairs(known).filter((pair) => wanted.has(pair)).length / (known.length + wanted.size);
    return [...this.all.keys()].reduce((best, known) => (score(known) > score(best) ? known : best));
  }
}

const TERM = /^(?:<[^\s<>]*>|_:\S+|"(?:[^"\\\n\r]|\\.)*"(?:@[a-z0-9-]+|\^\^<[^\s<>]*>)?)$/;

function adapt(name: string, definition: CustomBuiltin, key: string): Builtin {
  const { inputs, outputs = 0 } = definition;
  const evaluate = (terms: TermText[]): boolean | readonly TermText[] | undefined => {
    const results = definition.evaluate(...terms);
    if (
      typeof results === 'object'
        ? results.length === outputs && results.every((term) => TERM.test(term))
        : !results || outputs === 0
    ) {
      return results;
    }
    const problem = `The builtin ${name}() returned ${JSON.stringify(results)}.`;
    throw new CorollaryError(
      'refused',
      'builtin-failed',
      `${problem} It must return ${outputs} terms in N-Triples, or nothing.`,
    );
  };
  return {
    arity: [inputs + outputs, inputs + outputs],
    body(use) {
      const results = use.indexes(inputs).map((index) => use.output(index));
      use.compute(use.indexes(0, inputs), results, evaluate, key);
    },
  };
}
