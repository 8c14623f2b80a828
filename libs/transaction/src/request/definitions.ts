// Writes that change rules, settings, functions or the clock.
import {
  checkShape,
  definitionChangeSchema,
  unknownFunction,
  unknownRuleFile,
  withRegisteredPrefixes,
} from '#dataset';
import { CorollaryError, parseJson, warnWithin } from '#rdf';
import { checkBaseGraph } from '#records';
import { defineFunction } from '#sparql';
import { completeRuleFile } from './rule-files.js';
import { within, type Write } from './write.js';

export async function applyDefinitionChange(write: Write, text: string): Promise<void> {
  const {
    settings,
    rules = {},
    functions = {},
    clock,
  } = checkShape(definitionChangeSchema, parseJson(text), 'the change');
  const { definition, report } = write;
  if (settings?.baseUrl !== undefined && settings.baseUrl !== definition.settings.baseUrl) {
    throw new CorollaryError('refused', 'fixed-setting', 'baseUrl is fixed when a dataset is created.');
  }
  write.redefine({ settings: settings && checkBaseGraph(settings), clock });

  const isAlone = Object.keys(rules).length + Object.keys(functions).length === 1;
  const inPart = (part: string, work: () => Promise<void> | void): Promise<void> | void =>
    isAlone ? work() : within(part, work);
  for (const [name, file] of Object.entries(rules)) {
    const exists = definition.rules.has(name);
    if (!file && !exists) throw unknownRuleFile(name);
    if (file && isAlone) report.created = !exists;
    const part = `the rule file "${name}"`;
    const warn = isAlone ? write.warnings.add : warnWithin(part, write.warnings.add);
    if (!file) write.redefine({ rules: { [name]: null } });
    else
      await inPart(part, async () => write.putRules(name, await completeRuleFile(write, name, file), warn));
  }
  for (const [iri, given] of Object.entries(functions)) {
    const exists = definition.functions.has(iri);
    if (!given && !exists) throw unknownFunction(iri);
    if (given && isAlone) report.created = !exists;
    await inPart(`the function <${iri}>`, async () => {
      const scope = { base: write.base, functions: write.definition.functions };
      const defined =
        given &&
        (await withRegisteredPrefixes(write.workspace.registry, (prefixes) =>
          defineFunction(iri, given, { ...scope, prefixes }),
        ));
      write.redefine({ functions: { [iri]: defined } });
    });
  }
}
