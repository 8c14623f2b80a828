import { DEFAULT_GRAPH, QuadStore, TripleFlag } from '#rdf';
import { parseRules, Reasoner, type Regime } from '#rete';
import { executeQuery, parseQuery, writeResults, type SelectResult } from '#sparql';
import { fingerprint, type Triple } from './measurement.js';

const VISIBLE = TripleFlag.Asserted | TripleFlag.Inferred;

/** Corollary in process. Each change is one transaction, from the terms' texts to the commit. */
export class Engine {
  readonly store = new QuadStore();
  readonly reasoner = new Reasoner(this.store);

  constructor(
    triples: Iterable<Triple>,
    private readonly rules: string,
    private readonly regime: Regime = 'none',
  ) {
    this.reasoner.begin();
    this.reasoner.setRules('rules', parseRules(rules));
    this.reasoner.setRegime(regime);
    this.write(true, triples);
  }

  write(isPresent: boolean, triples: Iterable<Triple>): void {
    const { store, reasoner } = this;
    const { dictionary } = store;
    reasoner.begin();
    for (const triple of triples) {
      const subject = dictionary.intern(triple[0]);
      const predicate = dictionary.intern(triple[1]);
      const object = dictionary.intern(triple[2]);
      if (isPresent) store.add(subject, predicate, object, DEFAULT_GRAPH);
      else store.delete(subject, predicate, object, DEFAULT_GRAPH);
    }
    reasoner.commit();
  }

  setRules(name: string, text: string | undefined): void {
    this.reasoner.begin();
    this.reasoner.setRules(name, text === undefined ? undefined : parseRules(text));
    this.reasoner.commit();
  }

  *triples(flags = VISIBLE): Generator<Triple> {
    const { triples, dictionary } = this.store;
    for (let row = 1; row < triples.rows.limit; row++) {
      if ((this.store.flags.get(row) & flags) === 0) continue;
      yield [
        dictionary.text(triples.subject(row)),
        dictionary.text(triples.predicate(row)),
        dictionary.text(triples.object(row)),
      ];
    }
  }

  /** A SELECT's results as JSON text. */
  async query(text: string): Promise<string> {
    const result = executeQuery(parseQuery(text), this.store.current, { infer: true }) as SelectResult;
    const chunks: string[] = [];
    for await (const chunk of writeResults(result, 'json')) chunks.push(chunk);
    return chunks.join('');
  }

  /** How many triples readers see. */
  get size(): number {
    let size = 0;
    for (let row = 1; row < this.store.triples.rows.limit; row++)
      if (this.store.flags.get(row) & VISIBLE) size++;
    return size;
  }

  /** Without the dictionary. */
  get byteSize(): number {
    return this.store.byteSize + this.reasoner.byteSize;
  }

  get answer(): string {
    return fingerprint(this.triples());
  }

  /** Throws unless the closure is the one that a new engine computes from the same triples. */
  checkAgainstFresh(): void {
    const fresh = new Engine(this.triples(TripleFlag.Asserted), this.rules, this.regime).answer;
    if (this.answer !== fresh) throw new Error(`Maintained ${this.answer}, but computed ${fresh} afresh.`);
  }
}
