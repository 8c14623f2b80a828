// The write of /ingest: a record to store, delete or refresh on each line.
import { randomUUID } from 'node:crypto';
import {
  baseIriOf,
  isExpected,
  ProblemError,
  problemOf,
  type Definition,
  type IngestResults,
  type LiveRecord,
  type RecordEvent,
} from '#dataset';
import {
  CorollaryError,
  iriTerm,
  isJsonObject,
  isMisspelling,
  NO_TERM,
  parseJson,
  quoted,
  readRdf,
  type Fetcher,
  type JsonObject,
  type QuadStore,
  type ReadLimits,
  type TextQuad,
  type Warn,
} from '#rdf';
import { checksumOf } from './checksum.js';
import { recordIdFault, recordIdOf, recordIri } from './ids.js';
import type { RecordTable } from './record-table.js';

/** What an ingest needs of the transaction that it is part of. */
export interface RecordWrite {
  readonly workspace: {
    store: QuadStore;
    records: RecordTable;
    fetchContext: Fetcher;
    limits: Partial<ReadLimits>;
  };
  readonly definition: Definition;
  readonly options: { readonly ifMatch?: string };
  readonly time: string;
  readonly warnings: { readonly add: Warn };
  readonly recordEvents: RecordEvent[];
  newBlankNodePrefix(): string;
  replaceGraph(graph: string, triples: readonly TextQuad[]): void;
}

const COMMANDS = ['_delete', '_refresh'];
const MAX_TYPES = 16;
const TYPE_NAME = /^[^\0\p{Surrogate}]{1,200}$/u;

export async function ingestRecords(write: RecordWrite, text: string): Promise<IngestResults> {
  const lines = text
    .split('\n')
    .flatMap((line, index) => (line.trim() === '' ? [] : [{ line, number: index + 1 }]));
  if (lines.length === 0)
    throw new CorollaryError(
      'invalid',
      'no-records',
      'The body is empty. Send one JSON object on each line.',
    );
  if (lines.length > 1 && write.options.ifMatch !== undefined) {
    const message = 'If-Match is for an ingest of one record. For several, use Corollary-If-Revision.';
    throw new CorollaryError('invalid', 'invalid-parameter', message);
  }
  const ingest = new Ingest(write);
  const results = [];
  for (const { line, number } of lines) {
    try {
      results.push(
        await ingest.apply(line.trimEnd(), (warning) => write.warnings.add({ ...warning, line: number })),
      );
    } catch (error) {
      if (!isExpected(error)) throw error;
      const problem = problemOf(error);
      const reason = problem.detail.replace(/^Line \d+(, column \d+)?: /, '');
      const place =
        problem.column === undefined ? `Line ${number}` : `Line ${number}, column ${problem.column}`;
      throw new ProblemError({ ...problem, line: number, detail: `${place}: ${reason} Nothing was stored.` });
    }
  }
  return results;
}

function isSet(document: JsonObject, key: string): boolean {
  return [true, 'true', 'True'].some((value) => document[key] === value);
}

/** A line with a misspelt command is a document, and would replace the record. */
function checkCommands(document: JsonObject, warn: Warn): void {
  const keys = Object.keys(document);
  for (const key of keys) {
    const command = key.startsWith('_') ? COMMANDS.find((known) => isMisspelling(key, known)) : undefined;
    if (command === undefined || [false, 'false', 'False', null, 0].some((no) => document[key] === no))
      continue;
    const fault = `${quoted(key)} with this value is no command`;
    const advice = `Did you mean "${command}": true?`;
    if (keys.length === 2) throw new CorollaryError('invalid', 'invalid-field', `${fault}. ${advice}`);
    warn({ code: 'unknown-option', detail: `${fault}, so the line was stored as a record. ${advice}` });
  }
}

function typesOf(document: JsonObject): string[] {
  return [document.type ?? document['@type']]
    .flat()
    .filter((type): type is string => typeof type === 'string' && TYPE_NAME.test(type) && type.length <= 200)
    .slice(0, MAX_TYPES);
}

class Ingest {
  private readonly base: string;
  /** What earlier lines have made of their records. */
  private readonly changed = new Map<string, LiveRecord | undefined>();

  constructor(private readonly write: RecordWrite) {
    this.base = baseIriOf(write.definition.settings);
  }

  async apply(line: string, warn: Warn): Promise<IngestResults[number]> {
    const { workspace, recordEvents, time } = this.write;
    const document = parseJson(line, workspace.limits);
    const given = isJsonObject(document) ? (document.id ?? document['@id']) : undefined;
    if (!isJsonObject(document) || typeof given !== 'string') {
      const message = 'A record is a JSON object on one line, with a text as its "id" or "@id".';
      throw new CorollaryError('invalid', 'missing-record-id', message);
    }
    const id = recordIdOf(given, this.base);
    const fault = recordIdFault(id);
    if (fault !== undefined) {
      const message = `${JSON.stringify(given.slice(0, 200))} can't be a record's id: ${fault}.`;
      throw new CorollaryError('invalid', 'invalid-record-id', message);
    }
    const current = this.changed.has(id) ? this.changed.get(id) : workspace.records.get(id);
    this.checkMatch(current);
    const activity = { id, version: randomUUID(), time };

    if (isSet(document, '_delete')) {
      if (!current) return [given, 'deleted'];
      this.write.replaceGraph(this.graphOf(id), []);
      recordEvents.push({ action: 'Delete', ...activity, types: current.types });
      this.changed.set(id, undefined);
      return [given, 'deleted'];
    }
    if (isSet(document, '_refresh')) {
      if (current)
        await this.load(
          id,
          current.document,
          JSON.parse(current.document) as JsonObject,
          ({ code, detail }) => warn({ code, detail }),
        );
      return [given, current ? 'refreshed' : 'deleted'];
    }
    checkCommands(document, warn);
    await this.load(id, line, document, warn);
    const checksum = checksumOf(line);
    if (checksum !== current?.checksum) {
      const action = current ? 'Update' : 'Create';
      const record: LiveRecord = { action, ...activity, types: typesOf(document), checksum, document: line };
      recordEvents.push(record);
      this.changed.set(id, record);
    }
    return [given, 'stored'];
  }

  private graphOf(id: string): string {
    return iriTerm(recordIri(id, this.base));
  }

  private checkMatch(current: LiveRecord | undefined): void {
    const tags = this.write.options.ifMatch?.split(',').map((tag) => tag.trim().replace(/^"|"$/g, ''));
    if (!tags || (current && (tags.includes('*') || tags.includes(current.checksum)))) return;
    const state = current ? `has the ETag "${current.checksum}"` : 'does not exist';
    throw new CorollaryError(
      'precondition',
      'record-changed',
      `The record ${state}. Read it again, then retry.`,
    );
  }

  /** Plain JSON has no triples. Those of the base graph are left out of every other record. */
  private async load(id: string, text: string, document: JsonObject, onWarning: Warn): Promise<void> {
    const { write, base } = this;
    const { store, fetchContext, limits } = write.workspace;
    const { dictionary } = store;
    const { baseGraph } = write.definition.settings;
    const baseId = baseGraph === null ? id : recordIdOf(baseGraph, base);
    const shared = baseId === id ? NO_TERM : dictionary.lookup(this.graphOf(baseId));
    const triples: TextQuad[] = [];
    if ('@context' in document) {
      const options = {
        base,
        blankNodePrefix: write.newBlankNodePrefix(),
        fetch: fetchContext,
        limits,
        onWarning,
      };
      await readRdf([Buffer.from(text)], { ...options, format: 'jsonld' }, (subject, predicate, object) => {
        const isShared =
          shared !== NO_TERM &&
          store.current.has(
            dictionary.lookup(subject),
            dictionary.lookup(predicate),
            dictionary.lookup(object),
            shared,
          );
        if (!isShared) triples.push([subject, predicate, object, '']);
      }).catch((error: unknown) => {
        // The document is kept and served all the same.
        if (!(error instanceof CorollaryError) || error.code !== 'no-triples') throw error;
        const detail =
          'The record is stored, but reads as no triples, so queries and rules do not see it. Mend its "@context".';
        onWarning({ code: error.code, detail });
      });
    }
    write.replaceGraph(this.graphOf(id), triples);
  }
}
