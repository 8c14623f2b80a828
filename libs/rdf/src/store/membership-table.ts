import { Chains } from './chains.js';
import type { Dictionary, TermId } from './dictionary.js';
import { RowHash } from './row-hash.js';
import { NO_ROW, Rows, type Row } from './rows.js';
import { VersionedFlags } from './versioned-flags.js';

const TRIPLE = 0;
const GRAPH = 1;
const WIDTH = 2;

/** Which named graphs hold which triples. Each row retains its graph's name. */
export class MembershipTable {
  readonly byTriple = new Chains();
  readonly byGraph = new Chains();
  /** 1 while the graph holds the triple. */
  readonly present = new VersionedFlags();
  private readonly rows = new Rows(WIDTH);
  private readonly byPair = new RowHash(this.rows, TRIPLE, GRAPH, GRAPH);

  constructor(private readonly dictionary: Dictionary) {}

  get size(): number {
    return this.rows.size;
  }

  get byteSize(): number {
    const parts = [this.rows, this.byTriple, this.byGraph, this.byPair, this.present];
    return parts.reduce((sum, part) => sum + part.byteSize, 0);
  }

  triple(row: Row): Row {
    return this.rows.cells[row * WIDTH + TRIPLE];
  }

  graph(row: Row): TermId {
    return this.rows.cells[row * WIDTH + GRAPH];
  }

  find(triple: Row, graph: TermId): Row {
    return this.byPair.find(triple, graph, graph);
  }

  ensure(triple: Row, graph: TermId): Row {
    const slot = this.byPair.probe(triple, graph, graph);
    if (this.byPair.rowAt(slot) !== NO_ROW) return this.byPair.rowAt(slot);
    const row = this.rows.allocate();
    this.rows.cells[row * WIDTH + TRIPLE] = triple;
    this.rows.cells[row * WIDTH + GRAPH] = graph;
    this.byPair.put(slot, row);
    this.byTriple.insert(triple, row, NO_ROW);
    this.byGraph.insert(graph, row, NO_ROW);
    this.dictionary.retain(graph);
    return row;
  }

  remove(row: Row): void {
    const triple = this.triple(row);
    const graph = this.graph(row);
    this.byPair.vacate(this.byPair.probe(triple, graph, graph));
    this.byTriple.remove(triple, row);
    this.byGraph.remove(graph, row);
    this.rows.free(row);
    this.dictionary.release(graph);
  }
}
