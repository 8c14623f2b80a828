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
  ontologies: z.array(z.string().regex(/^[A-Za-z][\w.-]{0,63}$/, 'expected a registered prefix')),
  baseUrl: absoluteIri,
  baseGraph: z.string().nullable(),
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
    ontologies: [],
    baseGraph: null,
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
export function baseIriOf({ baseUrl }: Pick<Settings, 'baseUrl'>): string {
  return baseUrl.endsWith('/') ? baseUrl : `${baseUrl}/`;
}

/** The graph in which a dataset holds a registered ontology. */
export function ontologyGraph(prefix: string): string {
  return `urn:corollary:ontology:${prefix}`;
}

/** The named graphs that join the default graph. Those of the dataset's ontologies always do. */
export function unionOf({ unionDefaultGraph, ontologies }: Settings): boolean | string[] {
  if (unionDefaultGraph === true || ontologies.length === 0) return unionDefaultGraph;
  return [...(unionDefaultGraph || []), ...ontologies.map(ontologyGraph)];
}
