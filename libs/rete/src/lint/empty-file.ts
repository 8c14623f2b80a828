import { quoted, type Warning } from '#rdf';
import type { RuleSet } from '../program.js';

export function emptyFileWarning(
  name: string,
  { rules, regimes }: RuleSet,
  replaces: boolean,
): Warning | undefined {
  if (rules.length + regimes.length > 0) return undefined;
  const effect = replaces ? ', so those that it had are gone, with their deductions' : '';
  const advice =
    'Check that the text was sent with its line ends (with curl, --data-binary @file), or delete the file.';
  return {
    code: 'empty-rule-file',
    detail: `The rule file ${quoted(name)} is empty of rules${effect}. ${advice}`,
  };
}
