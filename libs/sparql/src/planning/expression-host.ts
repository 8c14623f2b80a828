import { NO_TERM } from '#rdf';
import type { Algebra, Variable } from '../algebra.js';
import type { ExpressionHost } from '../expressions/compile.js';
import { regexCost, runRegex, type RegexJob } from '../expressions/regex.js';
import { Term, type Evaluator } from '../expressions/term.js';
import { hasSolution } from '../operators/combinators.js';
import type { Frame } from '../runtime/frame.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { awaited, Suspension, type Operator, type Pause, type Task } from '../runtime/task.js';

/** A match of this many steps takes some tens of milliseconds at worst. A longer one goes to a thread. */
const MAX_INLINE_REGEX_COST = 1_000_000;
const STEPS_A_TICK = 16;

function bytesOf(label: string): number {
  return 2 * (ENTRY_BYTES + label.length);
}

/** The answer of one call in an expression, kept while the expression is evaluated again after a pause. */
class Answer<Value> {
  value: Value | undefined;

  /** Runs a task, and suspends the expression if it has to pause. */
  from(task: Task<Value>): Value {
    const step = task.next();
    if (step.done) return step.value;
    throw new Suspension(this.finish(step.value, task), () => (this.value = undefined));
  }

  private *finish(pause: Pause, task: Task<Value>): Task {
    yield pause;
    this.value = yield* task;
  }
}

/** Evaluates expressions on the row of a running query. */
export class QueryHost implements ExpressionHost {
  private readonly labelled = new Map<string, Term>();

  /** @param frame Its `bound` holds the variables that may be bound where the expression stands. */
  constructor(
    private readonly frame: Frame,
    private readonly plan: (pattern: Algebra, frame: Frame) => Operator,
  ) {}

  /** Makes `BNODE` give new nodes for the labels that it has seen. */
  readonly startSolution = (): void => {
    if (this.labelled.size === 0) return;
    for (const label of this.labelled.keys()) this.frame.execution.memory.give(bytesOf(label));
    this.labelled.clear();
  };

  variable(name: Variable): Evaluator {
    const { execution, slots } = this.frame;
    const { row, terms } = execution;
    const slot = slots.of(name);
    return () => {
      if (row[slot] === NO_TERM) return undefined;
      const term = terms.term(row[slot]);
      execution.spend(term.text.length / STEPS_A_TICK);
      return term;
    };
  }

  exists(pattern: Algebra): () => boolean {
    const { frame } = this;
    const operator = this.plan(pattern, { ...frame, substituted: frame.bound });
    const answer = new Answer<boolean>();
    return () => answer.value ?? answer.from(hasSolution(operator, frame.execution));
  }

  now(): Evaluator {
    const now = Term.ofText(this.frame.execution.request.now);
    return () => now;
  }

  blankNodes(): (label?: string) => Term {
    const { request, memory } = this.frame.execution;
    return (label) => {
      const term =
        (label === undefined ? label : this.labelled.get(label)) ?? Term.ofText(request.newBlankNode());
      if (label !== undefined && !this.labelled.has(label)) {
        memory.take(bytesOf(label));
        this.labelled.set(label, term);
      }
      return term;
    };
  }

  regexRunner(): (job: RegexJob) => string | boolean {
    const { execution } = this.frame;
    const answer = new Answer<string | boolean>();
    return (job) => {
      const cost = regexCost(job);
      if (cost > MAX_INLINE_REGEX_COST)
        return answer.value ?? answer.from(awaited(execution.regexThread.run(job)));
      // The pattern may just have been compiled.
      execution.spend(cost / STEPS_A_TICK + job.regex.programSize());
      return runRegex(job);
    };
  }
}
