import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { BACKUP_MARK, parseBackupHeader, withDefaults } from '#events/state';
import { redefineIn } from './definitions.js';
import { clearDataset, loadDocument } from './documents.js';
import type { Transaction } from './transaction.js';

const NEWLINE = 0x0a;

/** The first line, if it is a backup's own. Damage is left for the N-Quads reader to name. */
async function headerLine(body: readonly Uint8Array[], maxBytes: number): Promise<string | undefined> {
  const isGzip = body.at(0)?.[0] === 0x1f;
  const chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array> = isGzip
    ? Readable.from(body).pipe(createGunzip())
    : body;
  const head: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunks) {
      head.push(chunk);
      size += chunk.length;
      if (chunk.includes(NEWLINE) || size > maxBytes) break;
    }
  } catch {
    return undefined;
  }
  const [line] = Buffer.concat(head)
    .toString()
    .replace(/^\uFEFF/, '')
    .split('\n', 1);
  return line.startsWith(BACKUP_MARK) ? line : undefined;
}

/** Makes the dataset what the backup holds, with its blank node labels. */
export async function restoreBackup(transaction: Transaction, body: readonly Uint8Array[]): Promise<void> {
  const line = await headerLine(body, transaction.engine.setup.maxTextSize);
  clearDataset(transaction);
  if (line !== undefined) {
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
  await loadDocument(transaction, { format: 'nquads', body }, {});
}
