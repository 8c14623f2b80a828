/** The solutions of a SPARQL pattern, as a union of branches, each of which is one body. */
import type { TermText } from '#rdf';
import { copyCall, differentTermsCall } from '../compile/calls.js';
import { Conjunction } from '../compile/conjunction.js';
import { unsupportedRule } from '../language/syntax.js';
import { isVariable, type Body, type Operand } from '../program.js';

/** The value of a variable that a solution leaves unbound. It occurs only in internal facts. */
export const UNDEF: TermText = 'UNDEF';

const MAX_OPEN_VARIABLES = 8;
const MAX_BRANCHES = 2 ** MAX_OPEN_VARIABLES;

/** The rule's name and place are put in front of the problem later. */
export function refuse(problem: string): never {
  throw unsupportedRule(`${problem}.`, {});
}

export function limited<Items extends readonly unknown[]>(branches: Items): Items {
  return branches.length > MAX_BRANCHES ? refuseAsTooWide() : branches;
}

function refuseAsTooWide(): never {
  return refuse(
    `The query's UNIONs and unbound variables make more than ${MAX_BRANCHES} cases. Split it into rules`,
  );
}

/** Never changed once made. */
export class Branch {
  constructor(
    readonly body = new Conjunction(),
    /** The operand of each SPARQL variable in scope. One that is missing is unbound. */
    readonly values: ReadonlyMap<string, Operand> = new Map(),
    /** The operands that may be `UNDEF`. */
    readonly optional: ReadonlySet<Operand> = new Set(),
  ) {}

  /** With more patterns and calls. */
  and(more: Partial<Body>): Branch {
    return new Branch(
      Conjunction.of(this.body, { patterns: [], calls: [], ...more }),
      this.values,
      this.optional,
    );
  }

  /** With a body that `build` has added to. */
  extended(build: (body: Conjunction) => unknown): Branch {
    const body = Conjunction.of(this.body);
    build(body);
    return new Branch(body, this.values, this.optional);
  }

  bind(variable: string, operand: Operand, isOptional = false): Branch {
    const optional = isOptional ? new Set([...this.optional, operand]) : this.optional;
    return new Branch(this.body, new Map([...this.values, [variable, operand]]), optional);
  }

  valueOf(variable: string): Operand {
    return this.values.get(variable) ?? UNDEF;
  }

  isCertain(variable: string): boolean {
    return this.values.has(variable) && !this.optional.has(this.valueOf(variable));
  }

  /** With only these variables in scope. */
  keep(isKept: (variable: string, operand: Operand) => boolean): Branch {
    return new Branch(
      this.body,
      new Map([...this.values].filter((entry) => isKept(...entry))),
      this.optional,
    );
  }

  /** The network's variables that hold the SPARQL variables in scope. */
  get keys(): Operand[] {
    return [...new Set(this.values.values())].filter(isVariable);
  }

  /** Splits into branches in each of which these variables are either certain or unbound. */
  decide(variables: Iterable<string>): Branch[] {
    const open = [...new Set(variables)].filter((variable) => this.optional.has(this.valueOf(variable)));
    if (open.length === 0) return [this];
    if (open.length > MAX_OPEN_VARIABLES) refuseAsTooWide();
    const operand = this.valueOf(open[0]);
    const decided = new Branch(
      this.body,
      this.values,
      new Set([...this.optional].filter((other) => other !== operand)),
    );
    return [
      decided.and({ calls: [differentTermsCall(operand, UNDEF)] }),
      decided.and({ calls: [copyCall(operand, UNDEF)] }).keep((_, other) => other !== operand),
    ].flatMap((branch) => branch.decide(open));
  }

  join(other: Branch): Branch[] {
    const shared = [...this.values.keys()].filter((variable) => other.values.has(variable));
    const rights = other.decide(shared);
    return this.decide(shared).flatMap((left) => rights.map((right) => left.merge(right)));
  }

  private merge(other: Branch): Branch {
    const body = Conjunction.of(this.body, other.body);
    for (const [variable, operand] of other.values)
      equate(body, this.values.get(variable) ?? operand, operand);
    return new Branch(
      body,
      new Map([...other.values, ...this.values]),
      new Set([...this.optional, ...other.optional]),
    );
  }
}

/** Makes two operands the same term, whichever is bound first. */
export function equate(body: Conjunction, left: Operand, right: Operand): void {
  if (left !== right) body.call(copyCall(left, right), copyCall(right, left));
}
