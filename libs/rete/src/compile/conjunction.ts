import { isVariable, type Body, type Call, type Operand, type Pattern } from '../program.js';

/** A body while it is being built. It knows which variables are bound so far. */
export class Conjunction implements Body {
  readonly patterns: Pattern[] = [];
  readonly calls: Call[] = [];
  readonly bound = new Set<Operand>();
  /** Some clause can never hold, so the body is left out of the network. */
  isImpossible = false;

  /** A pattern or call that several of the bodies have from a common start is taken once. */
  static of(...bodies: Body[]): Conjunction {
    const conjunction = new Conjunction();
    for (const pattern of new Set(bodies.flatMap(({ patterns }) => patterns))) conjunction.match(pattern);
    conjunction.call(...new Set(bodies.flatMap(({ calls }) => calls)));
    conjunction.isImpossible = bodies.some((body) => body instanceof Conjunction && body.isImpossible);
    return conjunction;
  }

  isBound(operand: Operand): boolean {
    return !isVariable(operand) || this.bound.has(operand);
  }

  match(pattern: Pattern): this {
    this.patterns.push(pattern);
    for (const operand of pattern) if (isVariable(operand)) this.bound.add(operand);
    return this;
  }

  call(...calls: Call[]): this {
    for (const call of calls) {
      this.calls.push(call);
      for (const operand of call.outputs) if (isVariable(operand)) this.bound.add(operand);
    }
    return this;
  }
}

export function bodyOf(...patterns: Pattern[]): Conjunction {
  return Conjunction.of({ patterns, calls: [] });
}
