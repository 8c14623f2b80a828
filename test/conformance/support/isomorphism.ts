import { DataFactory, Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect } from 'vitest';
import { quadLine, type TextQuad } from '#rdf';

const linesOf = (quads: readonly TextQuad[]) => [...new Set(quads.map(quadLine))].sort();

const parse = (lines: string[]) =>
  new Parser({ format: 'N-Quads', factory: DataFactory }).parse(lines.join('\n'));

/** Asserts that two sets of quads are the same but for their blank node labels. */
export function expectIsomorphic(actual: readonly TextQuad[], expected: readonly TextQuad[]): void {
  const [actualLines, expectedLines] = [linesOf(actual), linesOf(expected)];
  if (!isomorphic(parse(actualLines), parse(expectedLines))) expect(actualLines).toEqual(expectedLines);
}
