/** Times a shape's change at two sizes in turn, so that both meet the same noise. */
import { DEFAULT_GRAPH, INFERRED_GRAPH, QuadStore } from '#rdf';
import { parseRules, Reasoner } from '#rete';
import type { Recorder, Triple } from '../measurement.js';
import { NAMESPACE, time, type Change, type Shape } from './shape.js';

const MAX_STEPS = 200;
const MIN_STEPS = 6;
const MILLISECONDS_A_SHAPE = 100;

export const samplesOf = ({ name }: Shape, size: number): string => `${name}, ${size}`;

/** The time for which another process holds the core would drown a change of microseconds. */
function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

class Instance {
  private readonly store = new QuadStore();
  private readonly reasoner = new Reasoner(this.store);

  constructor(
    private readonly shape: Shape,
    readonly size: number,
  ) {
    this.reasoner.begin();
    this.reasoner.setRegime(shape.regime ?? 'none');
    this.reasoner.setClock(time(0));
    this.setRules('rules', shape.rules(size));
    this.write(true, shape.data(size));
    this.reasoner.commit();
    if (shape.setUp) this.apply(shape.setUp(size));
  }

  /** Gives the number of deductions that the change altered. */
  apply({ deleted = [], added = [], clock, rules }: Change): number {
    const { reasoner, store } = this;
    reasoner.begin();
    if (clock !== undefined) reasoner.setClock(clock);
    if (rules !== undefined) this.setRules('more', rules);
    this.write(false, deleted);
    this.write(true, added);
    reasoner.settle();
    let altered = 0;
    store.changes((_added, _subject, _predicate, _object, graph) => {
      if (graph === INFERRED_GRAPH) altered++;
    });
    reasoner.commit();
    return altered;
  }

  private setRules(name: string, text: string): void {
    this.reasoner.setRules(
      name,
      parseRules(text, { syntax: this.shape.syntax, prefixes: { '': NAMESPACE } }),
    );
  }

  private write(isPresent: boolean, triples: Iterable<Triple>): void {
    const { store } = this;
    for (const triple of triples) {
      const [subject, predicate, object] = triple.map((text) => store.dictionary.intern(text));
      if (isPresent) store.add(subject, predicate, object, DEFAULT_GRAPH);
      else store.delete(subject, predicate, object, DEFAULT_GRAPH);
    }
  }
}

/** @param scale Multiplies the sizes of the shapes whose deductions don't grow with them. */
export function sizesOf({ size, alters }: Shape, scale: number): [small: number, large: number] {
  const small = alters === 'grows' ? size : size * scale;
  return [small, small * 10];
}

/** A sample is the mean of two steps, since the second often undoes the first. */
export function measureShape(recorder: Recorder, shape: Shape, scale: number): void {
  const instances = sizesOf(shape, scale).map((size) => new Instance(shape, size));
  const deadline = cpuMilliseconds() + MILLISECONDS_A_SHAPE;
  for (let step = 0; step < MAX_STEPS && (step < MIN_STEPS || cpuMilliseconds() < deadline); step += 2) {
    for (const instance of instances) {
      const changes = [step, step + 1].map((each) => shape.change(instance.size, each));
      const start = cpuMilliseconds();
      const altered = changes.map((change) => instance.apply(change));
      const elapsed = cpuMilliseconds() - start;
      if (altered.some((count) => (shape.alters === 'grows' ? count === 0 : count !== shape.alters)))
        throw new Error(`"${shape.name}" altered ${altered.join(' and ')} deductions, not ${shape.alters}.`);
      const units = shape.alters === 'grows' ? altered[0] + altered[1] : changes.length;
      recorder.record(samplesOf(shape, instance.size), elapsed / units);
    }
  }
}
