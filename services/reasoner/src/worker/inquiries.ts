// What the rules can tell about a dataset: their statistics, and proofs.
import { baseIriOf, problem, ProblemError, type Definition, type Prefixes } from '#dataset';
import type { Proof } from '#dataset/answers';
import {
  CORE_PREFIXES,
  CorollaryError,
  iriTerm,
  isAbsoluteIri,
  isPrefixName,
  readRdf,
  type TermText,
} from '#rdf';
import type { Reasoner, RuleStatistics } from '#rete';

export interface WantedTriple {
  readonly s: string;
  readonly p: string;
  readonly o: string;
}

const BUILT_IN_PREFIXES = { ...CORE_PREFIXES, eg: 'urn:example:test:' };
const PREFIX_DECLARATION = /^[ \t]*@?prefix[ \t]+([^\s:<]*):?[ \t]*<([^>\s]*)>/gim;

export function ruleListing(statistics: readonly RuleStatistics[], { rules }: Definition): object {
  const rulesOf = (name: string): object[] =>
    statistics
      .filter(({ file }) => file === name)
      .map(({ rule, firings, deductions }) => ({ name: rule, firings, deductions }));
  const regimes = new Set(statistics.map(({ file }) => file).filter((file) => !rules.has(file)));
  return {
    files: [...rules].map(([name, { syntax }]) => ({ name, syntax, rules: rulesOf(name) })),
    regimes: [...regimes].map((name) => ({ name, rules: rulesOf(name) })),
  };
}

export async function explanation(
  reasoner: Reasoner,
  definition: Definition,
  wanted: WantedTriple,
  registered: Prefixes,
): Promise<Proof> {
  const prefixes = prefixesOf(definition, registered);
  const term = (name: keyof WantedTriple): Promise<TermText> =>
    parseTerm(name, wanted[name], prefixes, baseIriOf(definition.settings));
  const triple = [await term('s'), await term('p'), await term('o')] as const;
  const found = reasoner.explain(...triple);
  if (found.holds) return found.proof;
  const { candidates } = found;
  const advice =
    candidates.length === 0
      ? 'No rule could give it.'
      : '"candidates" has the rules that could give it, and what each lacks.';
  throw new ProblemError(
    problem(404, 'triple-does-not-hold', `${triple.join(' ')} does not hold. ${advice}`, {
      triple: `${triple.join(' ')} .`,
      candidates,
    }),
  );
}

/** Someone who asks about a deduction uses the names of the rules that make it. */
function prefixesOf({ rules }: Definition, registered: Prefixes): Map<string, string> {
  const declared = [...rules.values()].flatMap(({ text, prefixes = {} }) => [
    ...Object.entries(prefixes),
    ...[...text.matchAll(PREFIX_DECLARATION)].map(([, name, iri]) => [name, iri] as const),
  ]);
  const usable = declared.filter(([name, iri]) => (name === '' || isPrefixName(name)) && isAbsoluteIri(iri));
  return new Map([...Object.entries({ ...BUILT_IN_PREFIXES, ...registered }), ...usable]);
}

/** Takes a term as in Turtle, or a bare IRI. */
async function parseTerm(
  parameter: string,
  text: string,
  prefixes: ReadonlyMap<string, string>,
  base: string,
): Promise<TermText> {
  if (/^(urn:|mailto:|\w+:\/\/)/.test(text) && isAbsoluteIri(text)) return iriTerm(text);
  const declarations = [...prefixes].map(([name, iri]) => `PREFIX ${name}: ${iriTerm(iri)}\n`).join('');
  const terms: TermText[] = [];
  const document = `${declarations}<urn:s> <urn:p> ${text === 'a' ? 'rdf:type' : text}\n.`;
  await readRdf([Buffer.from(document)], { format: 'turtle', base }, (_subject, _predicate, object) =>
    terms.push(object),
  ).catch((error: unknown) => {
    if (!(error instanceof CorollaryError)) throw error;
    terms.length = 0;
  });
  if (terms.length === 1) return terms[0];
  const known = [...prefixes.keys()].map((name) => `${name}:`).join(' ');
  const message = `"${parameter}" is ${JSON.stringify(text)}, which is not a term. Write it as in N-Triples, or with one of the prefixes ${known}`;
  throw new CorollaryError('invalid', 'invalid-term', message);
}
