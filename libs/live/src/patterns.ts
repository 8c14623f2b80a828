/** Lists the triple patterns that a part of a query reads, so that a commit which matches none can be passed over. */
import { RDF_FIRST, RDF_REST, type TermText } from '#rdf';
import { isVariable, type Algebra, type Path, type Variable } from '#sparql';
import { childrenOf, consulted, isNullable, isRowWise } from './shapes.js';

export type Triple = readonly [TermText, TermText, TermText];

/** The constants of a triple pattern with tabs between, and the empty text for a variable. */
export type PatternKey = string;

const ANY_TRIPLE = patternKey(['', '', '']);

export function patternKey(pattern: Triple): PatternKey {
  return pattern.map((term) => (isVariable(term) ? '' : term)).join('\t');
}

export function stepPattern(step: Extract<Path, { type: 'link' | 'negated' }>): PatternKey {
  return step.type === 'link' ? patternKey(['', step.predicate, '']) : ANY_TRIPLE;
}

function pathPatterns(path: Path): PatternKey[] {
  if ('paths' in path) return path.paths.flatMap(pathPatterns);
  return 'path' in path ? pathPatterns(path.path) : [stepPattern(path)];
}

/** The variables that every solution binds to the subject or object of a triple in the active graph. */
function nodeVariables(algebra: Algebra): Variable[] {
  if (algebra.type === 'bgp') return algebra.triples.flatMap(([subject, , object]) => [subject, object]);
  if (algebra.type === 'join') return algebra.inputs.flatMap(nodeVariables);
  return isRowWise(algebra) ? nodeVariables(algebra.input) : [];
}

/** Whether it has no solution in an empty graph. */
function needsTriple(algebra: Algebra): boolean {
  if (algebra.type === 'bgp') return algebra.triples.length > 0;
  if (algebra.type === 'path') return !isNullable(algebra.path);
  if (algebra.type === 'join') return algebra.inputs.some(needsTriple);
  if (algebra.type === 'union') return algebra.inputs.every(needsTriple);
  if (algebra.type === 'graph' || (algebra.type === 'group' && algebra.keys.length === 0)) return false;
  return 'input' in algebra && needsTriple(algebra.input);
}

/**
 * The operation's solutions change only with a triple that matches one of these.
 *
 * A path of no steps between two variables matches every node, so any triple can change it. It does not matter,
 * though, where a neighbour binds one end to a node: that node can't come or go without the neighbour's triple.
 */
export function watchedPatterns(algebra: Algebra, nodes: readonly Variable[] = []): PatternKey[] {
  const among = (inputs: readonly Algebra[], known?: readonly Variable[]): PatternKey[] =>
    inputs.flatMap((input) => watchedPatterns(input, known));
  if (isRowWise(algebra))
    return [...among([algebra.input], nodes), ...among(consulted(algebra), nodeVariables(algebra.input))];
  switch (algebra.type) {
    case 'bgp':
      return algebra.triples.map(patternKey);
    case 'path': {
      const isLoose = [algebra.subject, algebra.object].every(
        (end) => isVariable(end) && !nodes.includes(end),
      );
      return [...pathPatterns(algebra.path), ...(isLoose && isNullable(algebra.path) ? [ANY_TRIPLE] : [])];
    }
    case 'list':
      return [RDF_FIRST, RDF_REST].map((predicate) => patternKey(['', predicate, '']));
    case 'join':
      return among(algebra.inputs, [...nodes, ...nodeVariables(algebra)]);
    case 'union':
      return among(algebra.inputs, nodes);
    case 'graph':
      // Any triple can make a graph exist.
      return [...among([algebra.input]), ...(needsTriple(algebra.input) ? [] : [ANY_TRIPLE])];
    default:
      return among(childrenOf(algebra));
  }
}
