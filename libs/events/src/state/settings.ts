import { isAbsoluteIri } from '#rdf';
import { z } from 'zod';
import { checkShape } from './shape.js';

export const absoluteIri = z.string().refine(isAbsoluteIri, 'expected an absolute IRI');

const settingsSchema = z.strictObject({
  regime: z.enum(['none', 'rdfs', 'owl-rl']),
  trivia: z.boolean(),
  unionDefaultGraph: z.union(
    [z.boolean(), z.array(absoluteIri)],
    'expected true, false or a list of graph IRIs',
  ),
  validation: z.enum(['none', 'valid', 'clean']),
  baseUrl: absoluteIri,
  clockInterval: z.number().min(0.1).max(2_000_000),
  maxDerived: z.int().positive().nullable(),
  maxSeconds: z.number().positive().max(86_400),
});

export type Settings = z.infer<typeof settingsSchema>;

export const settingsChangeSchema = settingsSchema.partial();

/** A stored dataset relies on these for each setting that is newer than itself, so none may change. */
export function withDefaults(settings: Partial<Settings> & Pick<Settings, 'baseUrl'>): Settings {
  return {
    regime: 'none',
    trivia: false,
    unionDefaultGraph: true,
    validation: 'none',
    clockInterval: 60,
    maxDerived: null,
    maxSeconds: 300,
    ...settings,
  };
}

export function checkSettings(value: unknown): Partial<Settings> {
  return checkShape(settingsChangeSchema, value, 'the settings');
}

/** What relative IRIs resolve against, unless a request says otherwise. */
export function baseIriOf({ baseUrl }: Settings): string {
  return baseUrl.endsWith('/') ? baseUrl : `${baseUrl}/`;
}
