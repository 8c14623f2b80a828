import { CorollaryError, type Warning } from '#rdf';
import { z } from 'zod';
import type { Counts } from './answers.js';
import { absoluteIri } from './settings.js';
import { checkShape } from './shape.js';

/** Which subject a write came by. Only `admin` may change rules, settings and functions. */
export type WriteChannel = 'write' | 'admin';

const flag = z.stringbool();

const optionsSchema = z.strictObject({
  /** The graph that RDF goes into: an IRI, or `default`. Without it, RDF goes to the graphs that it names. */
  graph: z.union([z.literal('default'), absoluteIri], 'expected "default" or an absolute IRI').optional(),
  /**
   * `replace` first empties the graph, or the dataset. `drop` only does that. `restore` loads a backup.
   * `records` ingests lines of JSON. `refresh-ontologies` loads what the registry now has.
   */
  mode: z.enum(['add', 'replace', 'drop', 'restore', 'records', 'refresh-ontologies']).optional(),
  /** For one record: the checksums that it may have now, as in `If-Match`. */
  ifMatch: z.string().optional(),
  base: absoluteIri.optional(),
  infer: flag.optional(),
  skipInvalid: flag.optional(),
  'using-graph-uri': z.array(absoluteIri).optional(),
  'using-named-graph-uri': z.array(absoluteIri).optional(),
});

/** How a write's body is applied. They travel as a URL query string, which keeps any text safe in a header. */
export type WriteOptions = z.infer<typeof optionsSchema>;

export function parseWriteOptions(queryString: string): WriteOptions {
  if (queryString === '') return {};
  const parameters = new URLSearchParams(queryString);
  const entries = [...new Set(parameters.keys())].map((name) => {
    const values = parameters.getAll(name);
    if (name.startsWith('using-')) return [name, values] as const;
    if (values.length === 1) return [name, values[0]] as const;
    throw new CorollaryError('invalid', 'repeated-parameter', `Give the option "${name}" only once.`);
  });
  return checkShape(optionsSchema, Object.fromEntries(entries), 'the options of the write');
}

/** What a write's headers say. The values are as a publisher sent them, not yet checked. */
export interface WriteHeaders {
  readonly channel: WriteChannel;
  readonly contentType?: string;
  /** A query string for `parseWriteOptions`. */
  readonly options?: string;
  readonly ifRevision?: string;
  /** JSON for `parseRequestWarnings`. */
  readonly warnings?: string;
}

const requestWarningsSchema = z
  .array(
    z.object({
      code: z.enum(['unknown-option', 'ignored-option']),
      detail: z.string(),
      count: z.int().positive().optional(),
    }),
  )
  .max(20);

/** What the door that took a write had to say of the request. It travels along, so that every receipt has it. */
export function parseRequestWarnings(json: string): Warning[] {
  try {
    return requestWarningsSchema.parse(JSON.parse(json));
  } catch {
    return [
      {
        code: 'ignored-option',
        detail: 'The header Corollary-Warnings is malformed, and was ignored. Leave it out.',
      },
    ];
  }
}

/** What a commit did. */
export interface Receipt {
  readonly asserted: Counts;
  readonly inferred: Counts;
  /** For an RDF document: the statements read, as Fuseki counts them. */
  readonly count?: number;
  readonly tripleCount?: number;
  readonly quadCount?: number;
  /** Whether the graph, rule file or function that the write names is new. */
  readonly created?: boolean;
  /** How many lines `skipInvalid` left out. */
  readonly skipped?: number;
  /** How many `H corollaryRecord` rows the commit has. */
  readonly recordEvents?: number;
  readonly warnings?: readonly Warning[];
}

/** A line that `skipInvalid` left out. */
export interface SkippedLine {
  readonly line?: number;
  readonly detail: string;
}
