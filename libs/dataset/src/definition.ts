import { z } from 'zod';
import { absoluteIri, settingsChangeSchema, type Settings } from './settings.js';

const ruleFileSchema = z.strictObject({
  text: z.string(),
  syntax: z.enum(['jena', 'n3']).default('jena'),
  /** What its relative IRIs, undeclared prefixes and includes meant when it was put, so that it keeps its meaning. */
  base: absoluteIri.optional(),
  prefixes: z.record(z.string(), z.string()).optional(),
  includes: z.record(z.string(), z.string()).optional(),
  /** What the labels of a Notation3 file's blank nodes are made from. Without it, they are as written. */
  scope: z.string().optional(),
});

const functionSchema = z.strictObject({
  parameters: z.array(z.string()).readonly(),
  expression: z.string(),
  /** The expression with prefixes and other functions written out, as they were when it was defined. */
  expanded: z.string().optional(),
});

/** Rule files are named like files. The first character keeps a name from meaning anything to JavaScript. */
export const RULE_FILE_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.-]{0,127}$/u;

/** A change to anything of a dataset that is not a triple. `null` removes a rule file or a function. */
export const definitionChangeSchema = z.strictObject({
  settings: settingsChangeSchema.optional(),
  rules: z.record(z.string().regex(RULE_FILE_NAME), ruleFileSchema.nullable()).optional(),
  functions: z.record(absoluteIri, functionSchema.nullable()).optional(),
  clock: z.iso.datetime().optional(),
});

export type RuleFile = z.infer<typeof ruleFileSchema>;
export type StoredFunction = Required<z.infer<typeof functionSchema>>;
export type DefinitionChange = z.infer<typeof definitionChangeSchema>;

/** Everything of a dataset that is not a triple. */
export interface Definition {
  readonly settings: Settings;
  readonly rules: ReadonlyMap<string, RuleFile>;
  readonly functions: ReadonlyMap<string, StoredFunction>;
  readonly clock?: string;
}

export function initialDefinition(settings: Settings): Definition {
  return { settings, rules: new Map(), functions: new Map() };
}

export function redefine(definition: Definition, change: DefinitionChange): Definition {
  const functions = changeEntries(definition.functions, change.functions, (stored) => ({
    expanded: stored.expression,
    ...stored,
  }));
  return {
    settings: { ...definition.settings, ...change.settings },
    rules: changeEntries(definition.rules, change.rules, (file) => file),
    functions,
    clock: change.clock ?? definition.clock,
  };
}

function changeEntries<Given, Kept>(
  entries: ReadonlyMap<string, Kept>,
  changes: Record<string, Given | null> | undefined,
  keep: (given: Given) => Kept,
): ReadonlyMap<string, Kept> {
  if (changes === undefined) return entries;
  const changed = new Map(entries);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) changed.delete(key);
    else changed.set(key, keep(value));
  }
  return changed;
}

/** The change that gives this definition to an empty dataset. */
export function wholeDefinition({ settings, rules, functions, clock }: Definition): DefinitionChange {
  return { settings, rules: Object.fromEntries(rules), functions: Object.fromEntries(functions), clock };
}

/** The net change from one definition to another, or nothing where they are alike. */
export function definitionDifference(before: Definition, after: Definition): DefinitionChange | undefined {
  if (before === after) return undefined;
  const parts = Object.entries({
    settings: entryDifference(
      new Map(Object.entries(before.settings)),
      new Map(Object.entries(after.settings)),
    ),
    rules: entryDifference(before.rules, after.rules),
    functions: entryDifference(before.functions, after.functions),
    clock: before.clock === after.clock ? undefined : after.clock,
  }).filter(([, part]) => part !== undefined);
  return parts.length === 0 ? undefined : Object.fromEntries(parts);
}

function entryDifference<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
): Record<string, T | null> | undefined {
  const changed = [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .filter((key) => JSON.stringify(before.get(key)) !== JSON.stringify(after.get(key)))
    .map((key) => [key, after.get(key) ?? null] as const);
  return changed.length === 0 ? undefined : Object.fromEntries(changed);
}
