import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import {
  BACKUP_MARK,
  BACKUP_RECORD_MARK,
  linesOf,
  parseBackupHeader,
  parseBackupRecord,
  withDefaults,
} from '#events/state';
import { CorollaryError, isJsonObject, parseJson } from '#rdf';
import { redefineIn } from './definitions.js';
import { clearDataset, loadDocument } from './documents.js';
import { within, type Transaction } from './transaction.js';

const NEWLINE = 0x0a;
/** A document is escaped once more in its line. */
const ESCAPE_GROWTH = 3;

/** The comments with which a backup opens. Damage and excess are left for the N-Quads reader to name. */
async function* leadingComments(
  body: readonly Uint8Array[],
  { engine: { setup } }: Transaction,
): AsyncGenerator<string> {
  async function* bounded(): AsyncGenerator<Uint8Array> {
    const isGzip = body.at(0)?.[0] === 0x1f;
    const chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array> = isGzip
      ? Readable.from(body).pipe(createGunzip())
      : body;
    let [size, lineSize] = [0, 0];
    try {
      for await (const chunk of chunks) {
        size += chunk.length;
        lineSize = chunk.includes(NEWLINE) ? 0 : lineSize + chunk.length;
        if (size > (setup.limits.maxBytes ?? Infinity) || lineSize > ESCAPE_GROWTH * setup.maxTextSize)
          return;
        yield chunk;
      }
    } catch {
      return;
    }
  }
  for await (const line of linesOf(bounded())) {
    if (!/^\uFEFF?#/.test(line)) return;
    yield line.replace(/^\uFEFF/, '');
  }
}

/** Makes the dataset what the backup holds, with its blank node labels and its records' history. */
export async function restoreBackup(transaction: Transaction, body: readonly Uint8Array[]): Promise<void> {
  clearDataset(transaction);
  let number = 0;
  for await (const line of leadingComments(body, transaction)) {
    if (++number === 1) {
      if (!line.startsWith(BACKUP_MARK)) break;
      restoreDefinition(transaction, line);
      transaction.restoresWhole = true;
    } else if (line.startsWith(BACKUP_RECORD_MARK)) {
      await within(`line ${number} of the backup`, () => restoreRecord(transaction, line));
    }
  }
  await loadDocument(transaction, { format: 'nquads', body }, {});
  if (number === 0 && transaction.report.count === 0) {
    const detail =
      'The backup is empty, so the dataset now has no data. If that was not meant, send the file as the body.';
    transaction.warnings.add({ code: 'empty-backup', detail });
  }
}

function restoreDefinition(transaction: Transaction, line: string): void {
  const backup = parseBackupHeader(line);
  const { settings, rules, functions } = transaction.definition;
  const removal = (entries: ReadonlyMap<string, unknown>): Record<string, null> =>
    Object.fromEntries([...entries.keys()].map((key) => [key, null]));
  redefineIn(transaction, {
    settings: withDefaults({ baseUrl: settings.baseUrl, ...backup.settings }),
    rules: { ...removal(rules), ...backup.rules },
    functions: { ...removal(functions), ...backup.functions },
  });
}

function restoreRecord({ recordEvents, engine }: Transaction, line: string): void {
  const version = parseBackupRecord(line);
  if (version.action !== 'Delete' && !isJsonObject(parseJson(version.document, engine.setup.limits)))
    throw new CorollaryError('invalid', 'invalid-field', "The record's document is not a JSON object.");
  recordEvents.push(version);
}
