import { quoted, type Position, type Warn } from '#rdf';
import { termsOf, variablesOf, type Rule } from '../language/syntax.js';
import { lintBuiltins } from './builtin-tests.js';
import type { Finding, RuleFileFacts } from './finding.js';
import { lintVariables } from './variables.js';

/** Comparing names takes quadratic time, and a rule with more was written by a program. */
const MAX_VARIABLE_USES = 300;

/** Warns of what is legal in a file's rules, but is hardly what their author meant. They must have compiled. */
export function lintRules(
  text: string,
  rules: readonly Rule[],
  file: Omit<RuleFileFacts, 'concluded'>,
  warn: Warn,
): void {
  const heads = rules.flatMap(({ head }) => head);
  const concluded = new Set(heads.flatMap((clause) => (clause.kind === 'triple' ? [clause.terms[1]] : [])));
  const facts = { ...file, concluded };
  let lines: string[] | undefined;
  // A nested rule repeats the body around it.
  const told = new Set<string>();
  for (const rule of rules) {
    if (variablesOf([...rule.body, ...rule.head].flatMap(termsOf)).length > MAX_VARIABLE_USES) continue;
    for (const finding of [...lintVariables(rule, facts), ...lintBuiltins(rule, facts), ...lintHead(rule)]) {
      const { code, problem, position, variable } = finding;
      const place =
        variable === undefined ? position : placeOf(variable, position, (lines ??= text.split(/\r\n?|\n/)));
      const key = `${code} ${place.line ?? 0} ${place.column ?? 0}`;
      if (!told.has(key)) warn({ code, detail: `In rule ${quoted(rule.name)}, ${problem}`, ...place });
      told.add(key);
    }
  }
}

function lintHead({ body, head, position }: Rule): Finding[] {
  const acts = body.some((clause) => clause.kind === 'builtin' && ['print', 'hide'].includes(clause.name));
  if (head.length > 0 || acts) return [];
  return [
    { code: 'empty-head', problem: 'the head is empty, so nothing follows. Add a conclusion.', position },
  ];
}

/** A clause knows only where it starts. */
function placeOf(variable: string, clause: Position, lines: readonly string[]): Position {
  const { line: first = 1, column = 1 } = clause;
  for (let line = first; line <= lines.length; line++) {
    const text = lines[line - 1];
    for (
      let at = text.indexOf(variable, line === first ? column - 1 : 0);
      at >= 0;
      at = text.indexOf(variable, at + 1)
    )
      if (!/[\p{L}\p{N}_-]/u.test(text.charAt(at + variable.length))) return { line, column: at + 1 };
  }
  return clause;
}
