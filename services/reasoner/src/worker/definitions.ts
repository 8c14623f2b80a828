// Writes that change rules, settings, functions or the clock.
import { isDeepStrictEqual } from 'node:util';
import {
  checkShape,
  definitionChangeSchema,
  redefine,
  unionOf,
  unknownFunction,
  unknownRuleFile,
  withRegisteredPrefixes,
  type Definition,
  type DefinitionChange,
} from '#events/state';
import { CorollaryError, parseJson, warnWithin } from '#rdf';
import { defineFunction } from '#sparql';
import { completeRuleFile, ruleSetOf } from './rule-files.js';
import { within, type Engine, type Transaction } from './transaction.js';

/** Tells the store and the reasoner what differs between two definitions. */
export function enforce(
  { store, reasoner }: Engine,
  before: Definition | undefined,
  after: Definition,
): void {
  const { regime, trivia } = after.settings;
  if (regime !== before?.settings.regime || trivia !== before.settings.trivia)
    reasoner.setRegime(regime, { trivia });
  if (before && !isDeepStrictEqual(unionOf(before.settings), unionOf(after.settings)))
    store.setUnion(unionOf(after.settings));
  if (after.clock !== undefined && after.clock !== before?.clock) reasoner.setClock(after.clock);
  for (const name of before?.rules.keys() ?? [])
    if (!after.rules.has(name)) reasoner.setRules(name, undefined);
  for (const [name, file] of after.rules)
    if (before?.rules.get(name) !== file) reasoner.setRules(name, ruleSetOf(file));
}

export function redefineIn(transaction: Transaction, change: DefinitionChange): void {
  const changed = redefine(transaction.definition, change);
  enforce(transaction.engine, transaction.definition, changed);
  transaction.definition = changed;
}

export async function applyDefinitionChange(transaction: Transaction, text: string): Promise<void> {
  const {
    settings,
    rules = {},
    functions = {},
    clock,
  } = checkShape(definitionChangeSchema, parseJson(text), 'the change');
  const { definition, report } = transaction;
  if (settings?.baseUrl !== undefined && settings.baseUrl !== definition.settings.baseUrl) {
    throw new CorollaryError('refused', 'fixed-setting', 'baseUrl is fixed when a dataset is created.');
  }
  redefineIn(transaction, { settings, clock });

  const isAlone = Object.keys(rules).length + Object.keys(functions).length === 1;
  const inPart = (part: string, work: () => Promise<void> | void): Promise<void> | void =>
    isAlone ? work() : within(part, work);
  for (const [name, file] of Object.entries(rules)) {
    const exists = definition.rules.has(name);
    if (!file && !exists) throw unknownRuleFile(name);
    if (file && isAlone) report.created = !exists;
    const part = `the rule file "${name}"`;
    const warn = isAlone ? transaction.warnings.add : warnWithin(part, transaction.warnings.add);
    await inPart(part, async () =>
      redefineIn(transaction, {
        rules: { [name]: file && (await completeRuleFile(transaction, name, file, warn)) },
      }),
    );
  }
  for (const [iri, given] of Object.entries(functions)) {
    const exists = definition.functions.has(iri);
    if (!given && !exists) throw unknownFunction(iri);
    if (given && isAlone) report.created = !exists;
    await inPart(`the function <${iri}>`, async () => {
      const scope = { base: transaction.base, functions: transaction.definition.functions };
      const defined =
        given &&
        (await withRegisteredPrefixes(transaction.engine.registry, (prefixes) =>
          defineFunction(iri, given, { ...scope, prefixes }),
        ));
      redefineIn(transaction, { functions: { [iri]: defined } });
    });
  }
}
