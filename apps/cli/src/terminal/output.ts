import { once } from 'node:events';
import type { Warning } from '#rdf/portable';

/** Writes results to stdout, no faster than they are read. */
export async function print(chunks: AsyncIterable<string | Uint8Array> | Iterable<string>): Promise<void> {
  for await (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

export function printJson(value: unknown): Promise<void> {
  return print([`${JSON.stringify(value)}\n`]);
}

export function printLines(lines: readonly string[]): Promise<void> {
  return print([lines.map((line) => `${printable(line)}\n`).join('')]);
}

/** For the user, apart from the results. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** @param file The one that they are about. */
export function noteWarnings(warnings: readonly Warning[] = [], file?: string): void {
  for (const { detail } of warnings) note(`Warning: ${file === undefined ? '' : `${file}: `}${detail}`);
}

/** Escapes the characters with which data could command a terminal, or fake a line. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
