import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import {
  BACKUP_MARK,
  BACKUP_RECORD_MARK,
  linesOf,
  parseBackupHeader,
  parseBackupRecord,
  withDefaults,
} from '#dataset';
import { CorollaryError, isJsonObject, parseJson } from '#rdf';
import { checkBaseGraph } from '#records';
import { clearDataset, loadAndCount } from './documents.js';
import { within, type Write } from './write.js';

const NEWLINE = 0x0a;
/** A document is escaped once more in its line. */
const ESCAPE_GROWTH = 3;

/** The comments with which a backup opens. Damage and excess are left for the N-Quads reader to name. */
async function* leadingComments(
  body: readonly Uint8Array[],
  { workspace: { limits, maxTextSize } }: Write,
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
        if (size > (limits.maxBytes ?? Infinity) || lineSize > ESCAPE_GROWTH * maxTextSize) return;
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
export async function restoreBackup(write: Write, body: readonly Uint8Array[]): Promise<void> {
  clearDataset(write);
  let number = 0;
  for await (const line of leadingComments(body, write)) {
    if (++number === 1) {
      if (!line.startsWith(BACKUP_MARK)) break;
      restoreDefinition(write, line);
      // The data comes with the rules and settings that it was kept under, so its violations are not new.
      write.excuseViolations();
    } else if (line.startsWith(BACKUP_RECORD_MARK)) {
      await within(`line ${number} of the backup`, () => restoreRecord(write, line));
    }
  }
  await loadAndCount(write, { format: 'nquads', body }, {});
  if (number === 0 && write.report.count === 0) {
    const detail =
      'The backup is empty, so the dataset now has no data. If that was not meant, send the file as the body.';
    write.warnings.add({ code: 'empty-backup', detail });
  }
}

function restoreDefinition(write: Write, line: string): void {
  const backup = parseBackupHeader(line);
  const { settings, rules, functions } = write.definition;
  const removal = (entries: ReadonlyMap<string, unknown>): Record<string, null> =>
    Object.fromEntries([...entries.keys()].map((key) => [key, null]));
  write.redefine({
    settings: checkBaseGraph(withDefaults({ baseUrl: settings.baseUrl, ...backup.settings })),
    rules: { ...removal(rules), ...backup.rules },
    functions: { ...removal(functions), ...backup.functions },
  });
}

function restoreRecord({ recordEvents, workspace }: Write, line: string): void {
  const version = parseBackupRecord(line);
  if (version.action !== 'Delete' && !isJsonObject(parseJson(version.document, workspace.limits)))
    throw new CorollaryError('invalid', 'invalid-field', "The record's document is not a JSON object.");
  recordEvents.push(version);
}
