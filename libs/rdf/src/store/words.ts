// Text is hashed, compared and copied four bytes at a time.

const WORD = 4;

/** A view reads words in this order, so that they equal those of an `Int32Array` over the same bytes. */
const IS_LITTLE_ENDIAN = new Uint8Array(Int32Array.of(1).buffer)[0] === 1;

export function wordsFor(byteCount: number): number {
  return (byteCount + WORD - 1) >>> 2;
}

export function wordsOf(bytes: Buffer): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
}

/** The fewer than four bytes before `end`, with zeros after them. */
function paddedWord(source: DataView, start: number, end: number): number {
  let word = 0;
  for (let at = start; at < end; at++) {
    const shift = (at - start) * 8;
    word |= source.getUint8(at) << (IS_LITTLE_ENDIAN ? shift : 24 - shift);
  }
  return word;
}

/** Whether the bytes are those of the padded words from `first` on. */
export function equalsWords(
  words: Int32Array,
  first: number,
  source: DataView,
  start: number,
  end: number,
): boolean {
  let word = first;
  let at = start;
  for (; at + WORD <= end; at += WORD)
    if (words[word++] !== source.getInt32(at, IS_LITTLE_ENDIAN)) return false;
  return at === end || words[word] === paddedWord(source, at, end);
}

export function copyToWords(
  words: Int32Array,
  first: number,
  source: DataView,
  start: number,
  end: number,
): void {
  let word = first;
  let at = start;
  for (; at + WORD <= end; at += WORD) words[word++] = source.getInt32(at, IS_LITTLE_ENDIAN);
  if (at < end) words[word] = paddedWord(source, at, end);
}

/** Also writes the last word's padding, past `end`. */
export function copyFromWords(
  words: Int32Array,
  first: number,
  target: DataView,
  start: number,
  end: number,
): void {
  for (let at = start, word = first; at < end; at += WORD)
    target.setInt32(at, words[word++], IS_LITTLE_ENDIAN);
}

/** The last step spreads the high bits into the low ones. */
export function hashOf(source: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + WORD <= end; at += WORD) {
    hash = Math.imul(hash ^ source.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash ^ paddedWord(source, at, end), 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
