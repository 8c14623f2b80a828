import { LineScanner } from './line-scanner.js';
import type { QuadSink, ReadOptions } from './options.js';
import { syntaxError } from './syntax-errors.js';
import type { TermMaker } from './term-maker.js';

/** N-Quads and N-Triples. https://www.w3.org/TR/n-quads/#sec-grammar */
export class NQuadsReader extends LineScanner {
  private readonly holdsGraphs: boolean;

  constructor(
    options: ReadOptions,
    terms: TermMaker,
    private readonly sink: QuadSink,
  ) {
    super(terms, options.onInvalidLine);
    this.holdsGraphs = options.format === 'nquads';
  }

  protected statement(): void {
    const subject = this.node('a subject');
    const predicate = this.predicate();
    const object = this.object(false);
    const graph = this.graph();
    if (graph !== '' && !this.holdsGraphs) {
      throw syntaxError('A triple has three terms, and this is a fourth. If it names a graph, send N-Quads.');
    }
    this.endStatement();
    this.endLine();
    this.sink(subject, predicate, object, graph);
  }
}
