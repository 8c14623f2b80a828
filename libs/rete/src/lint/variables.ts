/** Variables that look misspelt. Each is legal: it makes a node in a head, and matches anything in a body. */
import { termsOf, variablesOf, type Clause, type Rule } from '../language/syntax.js';
import { selectedVariables } from '../sparql/join-query.js';
import { didYouMean, isWritten, misspeltFrom, type Finding, type RuleFileFacts } from './finding.js';

/** These read a variable that is unbound, and leave it so. */
const NEVER_BINDING = new Set(['noValue', 'print', 'unbound']);

function variablesIn(clause: Clause): string[] {
  return clause.kind === 'sparql' ? [...selectedVariables(clause)] : variablesOf(termsOf(clause));
}

export function lintVariables(rule: Rule, { syntax }: RuleFileFacts): Finding[] {
  const uses = new Map<string, number>();
  const parameters = rule.body.flatMap((clause) =>
    clause.kind === 'sparql' ? (clause.text.match(/\?[\p{L}\p{N}_]+/gu) ?? []) : [],
  );
  for (const variable of [...[...rule.body, ...rule.head].flatMap(variablesIn), ...parameters])
    uses.set(variable, (uses.get(variable) ?? 0) + 1);
  const binders = rule.body.filter((clause) => clause.kind !== 'builtin' || !NEVER_BINDING.has(clause.name));
  const bound = new Set(binders.flatMap(variablesIn));
  const isSingle = (variable: string): boolean => uses.get(variable) === 1;
  return [...inHead(rule, bound, isSingle, syntax), ...inBody(rule, bound, isSingle)];
}

/** A new node is taken to be meant where the head ties it to the match, and nothing in the body looks like its twin. */
function* inHead(
  { body, head }: Rule,
  bound: ReadonlySet<string>,
  isSingle: (variable: string) => boolean,
  syntax: RuleFileFacts['syntax'],
): Generator<Finding> {
  const triples = head.filter((clause) => clause.kind === 'triple');
  const fresh = new Set(
    triples.flatMap(variablesIn).filter((variable) => !bound.has(variable) && isWritten(variable)),
  );
  if (fresh.size === 0) return;
  const tied = new Set(bound);
  for (let size = -1; size !== tied.size;) {
    size = tied.size;
    for (const variables of triples.map(variablesIn))
      if (variables.some((variable) => tied.has(variable)))
        for (const variable of variables) tied.add(variable);
  }
  const idle = [...bound].filter((variable) => isSingle(variable) && isWritten(variable));
  const negated = new Set(body.flatMap(variablesIn));
  for (const variable of fresh) {
    const holders = triples.filter((clause) => variablesIn(clause).includes(variable));
    const twin = misspeltFrom(variable, bound);
    const isPredicate = holders.some(({ terms }) => terms[1] === variable);
    const isLoose = bound.size > 0 && !tied.has(variable) && !negated.has(variable);
    const isSuspect = twin !== undefined || isPredicate || isLoose || (isSingle(variable) && idle.length > 0);
    if (!isSuspect && syntax === 'jena') continue;
    const guess = didYouMean(
      variable,
      twin !== undefined ? [twin] : idle.length > 0 && !isLoose ? idle : bound,
    );
    const remedy = syntax === 'n3' ? 'write [] or _:name' : `add makeTemp(${variable}) to the body`;
    yield {
      code: 'unbound-variable',
      problem: `nothing in the body binds ${variable}, so each match makes a new blank node.${guess} If the node is meant, ${remedy}.`,
      position: holders[0].position,
      variable,
    };
  }
}

/** As `?class1` and `?class2`, or `?listA` and `?lists`: named alike on purpose. */
function areSiblings(left: string, right: string): boolean {
  const stem = (variable: string): string => variable.replace(/_?(?:\d+|(?<=[a-z])[A-Z]|s)$/, '');
  return stem(left) === stem(right) || left.startsWith('?_');
}

function* inBody(
  { body }: Rule,
  bound: ReadonlySet<string>,
  isSingle: (variable: string) => boolean,
): Generator<Finding> {
  for (const clause of body) {
    const isNegation = clause.kind === 'builtin' && clause.name === 'noValue';
    if (clause.kind !== 'triple' && !isNegation) continue;
    const own = variablesIn(clause);
    const elsewhere = new Set(body.filter((other) => other !== clause).flatMap(variablesIn));
    const isJoined = own.some((variable) => elsewhere.has(variable));
    for (const variable of own.filter((name) => isSingle(name) && isWritten(name))) {
      const candidates = [...bound].filter((other) => !own.includes(other) && !areSiblings(variable, other));
      const twin = misspeltFrom(variable, candidates);
      // Short words are often a letter apart, so there the clause must also have lost its join.
      if (twin === undefined || (isJoined && variable.length <= '?date'.length)) continue;
      const problem = `${variable} occurs only once, so it matches anything. Did you mean ${twin}? If not, call it ?_${variable.slice(1)}.`;
      yield { code: 'misspelt-variable', problem, position: clause.position, variable };
    }
  }
}
