import type { TermText } from '#rdf';
import type { QuadPattern, Update, UpdateOperation } from '../algebra.js';
import { NotPlain, PlainReader } from './plain-reader.js';

const BLANK_NODE = /^_:\w[\w.-]*$/;

/** Reads `INSERT DATA`, `DELETE DATA` and `DROP GRAPH`. */
export class PlainUpdateReader extends PlainReader<Update> {
  /** The quads of the operation in which each blank node label stands. */
  private readonly labelOwners = new Map<string, QuadPattern[]>();

  protected whole(): Update {
    const operations: UpdateOperation[] = [];
    do {
      this.prologue();
      if (this.token === '') break;
      operations.push(this.operation());
    } while (this.skip(';'));
    return { operations };
  }

  private operation(): UpdateOperation {
    if (this.skipKeyword('DROP')) {
      const silent = this.skipKeyword('SILENT');
      if (!this.skipKeyword('GRAPH')) throw new NotPlain();
      return { type: 'drop', graph: this.named(), silent };
    }
    const isInsert = this.skipKeyword('INSERT');
    if (!(isInsert || this.skipKeyword('DELETE')) || !this.skipKeyword('DATA')) throw new NotPlain();
    const quads: QuadPattern[] = [];
    this.block(quads, '', isInsert);
    return { type: isInsert ? 'insertData' : 'deleteData', quads };
  }

  private block(quads: QuadPattern[], graph: TermText, allowsBlankNodes: boolean): void {
    const node = (): string =>
      allowsBlankNodes && this.token.startsWith('_') ? this.blankNode(quads) : this.named();
    const verb = (): string => this.named();
    const add = (subject: string, predicate: string, object: string): void =>
      void quads.push([subject, predicate, object, graph]);
    this.expect('{');
    while (!this.skip('}')) {
      if (graph === '' && this.skipKeyword('GRAPH')) {
        this.block(quads, this.named(), allowsBlankNodes);
        this.skip('.');
        continue;
      }
      this.triples(node, verb, add);
      if (!this.skip('.') && this.token !== '}' && this.token.toUpperCase() !== 'GRAPH') throw new NotPlain();
    }
  }

  private blankNode(quads: QuadPattern[]): string {
    const token = this.take();
    if (!BLANK_NODE.test(token) || (this.labelOwners.get(token) ?? quads) !== quads) throw new NotPlain();
    this.labelOwners.set(token, quads);
    // The name that the full parser gives it.
    return `?_:e_${token.slice(2)}`;
  }
}
