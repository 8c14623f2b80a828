import { expect } from 'vitest';
import {
  blankTerm,
  isBlank,
  isLiteral,
  literalOf,
  stringTerm,
  termValue,
  valueTerm,
  type TermText,
  type TextQuad,
} from '#rdf';
import { readSolutions, type Solution } from '../../../libs/sparql/src/results/read-solutions.js';
import { expectIsomorphic } from './isomorphism.js';
import { suiteBytes, suiteQuads } from './manifest.js';

const RS = 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#';

export interface Table {
  readonly variables: string[];
  readonly solutions: Solution[];
}

/** An answer or a table, in the JSON or XML format. */
export async function readResults(text: string): Promise<Table | boolean> {
  const answer = /(?:<boolean>|"boolean"\s*:)\s*(true|false)/.exec(text)?.[1];
  if (answer) return answer === 'true';
  const variables = text.trimStart().startsWith('<')
    ? [...text.matchAll(/<variable\s+name\s*=\s*["'](.*?)["']/g)].map((found) => found[1])
    : JSON.parse(text).head.vars;
  return { variables, solutions: await readSolutions(text) };
}

/** A suite's expected answer or table, which may also be written in RDF. */
export async function expectedResults(iri: string): Promise<Table | boolean> {
  if (/\.sr[xj]$/.test(iri)) return readResults(suiteBytes(iri).toString());
  const quads = await suiteQuads(iri);
  const objects = (subject: string | undefined, name: string) =>
    quads.filter(([s, p]) => p === `<${RS}${name}>` && (subject ?? s) === s).map((quad) => quad[2]);
  const lexicals = (subject: string | undefined, name: string) =>
    objects(subject, name).map((term) => literalOf(term).lexical);
  const [answer] = lexicals(undefined, 'boolean');
  if (answer) return answer === 'true';
  const solutions = objects(undefined, 'solution')
    .sort((a, b) => Number(lexicals(a, 'index')) - Number(lexicals(b, 'index')))
    .map(
      (node) =>
        new Map(
          objects(node, 'binding').map((binding) => [
            lexicals(binding, 'variable')[0],
            objects(binding, 'value')[0],
          ]),
        ),
    );
  return { variables: lexicals(undefined, 'resultVariable'), solutions };
}

/** The same datatype with the canonical lexical form. */
export function canonical(term: TermText): TermText {
  const value = isLiteral(term) && term.endsWith('>') ? termValue(term) : undefined;
  return value ? stringTerm(literalOf(valueTerm(value)).lexical) + term.slice(term.lastIndexOf('^^')) : term;
}

/** Asserts that the solutions are the same but for their blank node labels, and their order unless `isOrdered`. */
export function expectSameSolutions(actual: Solution[], expected: Solution[], isOrdered: boolean): void {
  const lines = (solutions: Solution[]) => {
    const texts = solutions.map((solution) =>
      [...solution]
        .map(([name, term]) => `${name}=${isBlank(term) ? '_' : term}`)
        .sort()
        .join(' '),
    );
    return isOrdered ? texts : texts.sort();
  };
  expect(lines(actual)).toEqual(lines(expected));
  const asGraph = (solutions: Solution[]) =>
    solutions
      .filter((solution) => [...solution.values()].some(isBlank))
      .flatMap((solution, index) =>
        [...solution].map(([name, term]): TextQuad => [blankTerm(`row${index}`), `<urn:${name}>`, term, '']),
      );
  expectIsomorphic(asGraph(actual), asGraph(expected));
}
