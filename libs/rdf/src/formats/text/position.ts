import { CorollaryError, type Position } from '../../errors.js';

/** Follows the line and column through a text that comes in pieces. A line ends in LF, CRLF or CR. */
export class PositionCounter {
  private line = 1;
  private column = 1;
  private afterCarriageReturn = false;

  get position(): Position {
    return { line: this.line, column: this.column };
  }

  /** After a CR, a LF may still belong to the line before. */
  get isAtLineStart(): boolean {
    return this.column === 1 && !this.afterCarriageReturn;
  }

  skipLines(count: number): void {
    this.line += count;
  }

  advance(text: string): void {
    if (text === '') return;
    let lastBreak = -1;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      if (at > 0 || !this.afterCarriageReturn) this.line++;
      lastBreak = at;
    }
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
      if (text[at + 1] !== '\n') this.line++;
      lastBreak = Math.max(lastBreak, at);
    }
    this.column = lastBreak < 0 ? this.column + text.length : text.length - lastBreak;
    this.afterCarriageReturn = text.endsWith('\r');
  }
}

export function positionAt(text: string, offset: number): Position {
  const counter = new PositionCounter();
  counter.advance(text.slice(0, offset));
  return counter.position;
}

/** The same error with a position, if it is one of ours that has none yet. */
export function located(error: unknown, position: Position): unknown {
  if (!(error instanceof CorollaryError) || error.line !== undefined) return error;
  return new CorollaryError(error.kind, error.code, error.message, { ...position, cause: error });
}
