import type { Law } from '../program.js';

const NAMES: Partial<Record<Law, string>> = {
  '<': '< <= lessThan le math:lessThan math:notGreaterThan',
  '>': '> >= greaterThan ge math:greaterThan math:notLessThan',
  '=': '=',
  same: 'sameterm',
  differs: '!= log:notEqualTo',
  '+': '+ sum math:sum',
  '-': '- difference math:difference',
  '*': '* product math:product',
  '/': '/ math:quotient',
  'divide whole': 'math:integerQuotient',
  'divide integers whole': 'quotient',
  'add one': 'addOne',
  'subtract one': 'subtractOne',
  negate: 'uminus math:negation',
  abs: 'abs math:absoluteValue',
  round: 'round floor ceil math:rounded math:floor math:ceiling',
};

/** By the name of a builtin, or of an operator or a function of SPARQL. */
export const LAWS: ReadonlyMap<string, Law> = new Map(
  Object.entries(NAMES).flatMap(([law, names]) =>
    names.split(' ').map((name) => [name, law as Law] as const),
  ),
);
