/** Turns the statements of a Notation3 formula into clauses. */
import { blankTerm, iriOf, isBlank, isIri, RDF_FIRST, RDF_NIL, RDF_REST, type Position } from '#rdf';
import type { Operand } from '../program.js';
import { termsOf, unsupportedRule, variablesOf, type BuiltinClause, type Clause } from './syntax.js';

export type N3Term =
  | Operand
  /** `<_:label>`, which names a stored blank node wherever it stands. */
  | { readonly stored: Operand }
  | { readonly members: readonly N3Term[] }
  | { readonly statements: readonly Statement[] };

export interface Statement {
  readonly terms: readonly [N3Term, N3Term, N3Term];
  readonly position: Position;
}

const SWAP = 'http://www.w3.org/2000/10/swap/';
export const LOG = `${SWAP}log#`;
export const N3_PREFIXES = Object.fromEntries(
  ['math', 'string', 'log', 'list'].map((name) => [name, `${SWAP}${name}#`]),
);

/** These can work out their subject from their object too. */
const REVERSIBLE = new Set(['log:equalTo', 'log:uri']);
/** The object of these is an input, like their subject. */
const TEST = /(?:Than|^math:(?:notE|e)qualTo|notEqualTo|IgnoringCase|With|contains|[mM]atches)$/;

/** A blank node is any node in a body, a new one in a head, and itself in an axiom. */
export function clausesOf(statements: readonly Statement[], role: 'body' | 'head' | 'axiom'): Clause[] {
  const triples: Clause[] = [];
  const builtins: BuiltinClause[] = [];
  const numbers = new Map<string, number>();
  let cellCount = 0;

  const operand = (term: N3Term, position: Position): Operand => {
    if (typeof term === 'string') {
      if (!isBlank(term) || role === 'axiom') return term;
      if (!numbers.has(term)) numbers.set(term, numbers.size);
      return `?${role}:${numbers.get(term) ?? 0}`;
    }
    if ('stored' in term) return term.stored;
    if ('statements' in term)
      throw unsupportedRule(
        'A formula inside a formula is not supported. Write it as a rule of its own.',
        position,
      );
    return term.members.reduceRight<Operand>((rest, member) => {
      const cell = operand(
        blankTerm(`n3-${position.line ?? 0}-${position.column ?? 0}-${cellCount++}`),
        position,
      );
      triples.push({ kind: 'triple', terms: [cell, RDF_FIRST, operand(member, position)], position });
      triples.push({ kind: 'triple', terms: [cell, RDF_REST, rest], position });
      return cell;
    }, RDF_NIL);
  };

  for (const { terms, position } of statements) {
    const [subject, predicate, object] = terms;
    const name = role === 'body' ? builtinName(predicate) : undefined;
    const resolve = (term: N3Term): Operand => operand(term, position);
    if (name === undefined) {
      triples.push({
        kind: 'triple',
        terms: [resolve(subject), resolve(predicate), resolve(object)],
        position,
      });
    } else if (name === 'list:in' || name === 'list:member') {
      const [list, member] = name === 'list:in' ? [object, subject] : [subject, object];
      const isWritten = typeof list === 'object' && 'members' in list;
      const args = [...(isWritten ? list.members : [list]), member].map(resolve);
      builtins.push({ kind: 'builtin', name: isWritten ? 'list:oneOf' : 'list:member', args, position });
    } else {
      if (typeof object === 'object' && 'statements' in object) {
        throw unsupportedRule(
          `${name} is not supported. For negation, use noValue() in Jena's syntax.`,
          position,
        );
      }
      const isWritten = typeof subject === 'object' && 'members' in subject;
      const inputs = isWritten ? subject.members : [subject];
      const called = isWritten && name === 'list:length' ? 'list:count' : name;
      builtins.push({ kind: 'builtin', name: called, args: [...inputs, object].map(resolve), position });
    }
  }
  return [...triples, ...inOrderOfUse(builtins, triples)];
}

function builtinName(predicate: N3Term): string | undefined {
  if (typeof predicate !== 'string' || !isIri(predicate) || !iriOf(predicate).startsWith(SWAP))
    return undefined;
  return iriOf(predicate).slice(SWAP.length).replace('#', ':');
}

/** Statements have no order, so each builtin is put after those that compute its inputs. */
function inOrderOfUse(builtins: readonly BuiltinClause[], triples: readonly Clause[]): BuiltinClause[] {
  const bound = new Set(variablesOf(triples.flatMap(termsOf)));
  const isKnown = (terms: BuiltinClause['args']): boolean =>
    variablesOf(terms).every((variable) => bound.has(variable));
  const isReady = ({ name, args }: BuiltinClause): boolean =>
    isKnown(TEST.test(name) ? args : args.slice(0, -1)) || (REVERSIBLE.has(name) && isKnown(args.slice(-1)));
  const waiting = [...builtins];
  const ordered: BuiltinClause[] = [];
  for (let next = waiting.findIndex(isReady); next >= 0; next = waiting.findIndex(isReady)) {
    ordered.push(...waiting.splice(next, 1));
    for (const variable of variablesOf(ordered[ordered.length - 1].args)) bound.add(variable);
  }
  if (waiting.length === 0) return ordered;
  const [{ name, args, position }] = waiting;
  const unbound = variablesOf(args).filter((variable) => !bound.has(variable))[0];
  throw unsupportedRule(
    `${name} needs a value for ${unbound}, but nothing in the premise binds it. Add a pattern that does.`,
    position,
  );
}
