/** Where a triple stands. A row is reclaimed once no version has a flag on it. */
export const TripleFlag = {
  /** The stored default graph holds it. */
  InDefaultGraph: 1,
  /** Some named graph holds it. */
  InNamedGraph: 2,
  /** The rules' input holds it: the default graph, or a named graph of the union. */
  Asserted: 4,
  /** It is a deduction that readers see. */
  Inferred: 8,
  /** A reasoner needs the row, whether or not readers see it. */
  Held: 16,
  /** It does not hold, but did in an earlier round of reasoning, which a reasoner remembers. */
  Passing: 32,
} as const;
