import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { CorollaryError } from '../../errors.js';

export const LONE_SURROGATE = /\p{Surrogate}/u;

export interface Encoding {
  readonly name: string;
  /** How many of the bytes make whole characters. The rest wait for the next chunk. */
  wholeLength(bytes: Buffer): number;
  /** The text of the bytes. If some are not of this encoding, `valid` is false and the text ends before them. */
  decode(bytes: Buffer, last: boolean): { text: string; valid: boolean };
}

export const UTF_8: Encoding = {
  name: 'UTF-8',
  wholeLength(bytes) {
    for (let back = 1; back <= 3 && back <= bytes.length; back++) {
      const byte = bytes[bytes.length - back];
      if (byte < 0x80) break;
      // A leading byte begins with as many ones as its character has bytes.
      if (byte >= 0xc0) return Math.clz32(~byte << 24) > back ? bytes.length - back : bytes.length;
    }
    return bytes.length;
  },
  decode(bytes) {
    const text = bytes.toString();
    if (isUtf8(bytes)) return { text, valid: true };
    const differs = Buffer.from(text).findIndex((byte, index) => byte !== bytes[index]);
    const before = bytes.subarray(0, differs);
    return { text: before.toString('utf8', 0, this.wholeLength(before)), valid: false };
  },
};

function utf16(bigEndian: boolean): Encoding {
  return {
    name: 'UTF-16',
    wholeLength(bytes) {
      const even = bytes.length & ~1;
      const endsInLeadSurrogate = (bytes[even - (bigEndian ? 2 : 1)] & 0xfc) === 0xd8;
      return endsInLeadSurrogate ? even - 2 : even;
    },
    decode(bytes) {
      const units = bytes.subarray(0, bytes.length & ~1);
      const text = (bigEndian ? Buffer.from(units).swap16() : units).toString('utf16le');
      return upTo(text, units.length < bytes.length ? text.length : text.search(LONE_SURROGATE));
    },
  };
}

function legacy(decoder: TextDecoder): Encoding {
  return {
    name: decoder.encoding,
    wholeLength: (bytes) => bytes.length,
    decode(bytes, last) {
      const text = decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : '');
      return upTo(text, text.indexOf('\ufffd'));
    },
  };
}

function upTo(text: string, fault: number): { text: string; valid: boolean } {
  return fault < 0 ? { text, valid: true } : { text: text.slice(0, fault), valid: false };
}

/* eslint-disable no-control-regex -- These are magic bytes. */
const UNREADABLE: readonly (readonly [RegExp, string])[] = [
  [/^(?:\xff\xfe\0\0|\0\0\xfe\xff|[^\0]\0\0\0|\0\0\0[^\0])/, 'in UTF-32. Save it as UTF-8'],
  [/^PK\x03\x04/, 'a zip archive. Unpack it, or compress the file with gzip'],
  [/^BZh\d1AY&SY/, 'compressed with bzip2. Unpack it, or use gzip'],
  [/^\xfd7zXZ\0/, 'compressed with xz. Unpack it, or use gzip'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd. Unpack it, or use gzip'],
  [/^\x1f\x8b/, 'compressed twice. Use gzip once'],
];
/* eslint-enable no-control-regex */

const XML_DECLARATION = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;

/** Enough of a text's first bytes to hold any mark or XML declaration. */
export const HEAD_LENGTH = 256;

/** A byte-order mark decides first, then the declared charset, then an XML declaration. Else it is UTF-8. */
export function detectEncoding(bytes: Buffer, charset: string | undefined): Encoding {
  const head = bytes.toString('latin1', 0, HEAD_LENGTH);
  const unreadable = UNREADABLE.find(([magic]) => magic.test(head));
  if (unreadable)
    throw new CorollaryError('unsupported', 'unsupported-encoding', `The input is ${unreadable[1]}.`);

  if (head.startsWith('\xef\xbb\xbf')) return UTF_8;
  // Every syntax that we read begins with an ASCII character, which gives unmarked UTF-16 away.
  if (head.startsWith('\xff\xfe') || head[1] === '\0') return utf16(false);
  if (head.startsWith('\xfe\xff') || head.startsWith('\0')) return utf16(true);
  return encodingNamed(charset ?? XML_DECLARATION.exec(head)?.[1] ?? '');
}

function encodingNamed(label: string): Encoding {
  // Text that is called UTF-16 and was not recognised as such has been converted since it got its label.
  if (/^(?:|utf-?8|(?:us-)?ascii|utf-?16(?:[lb]e)?)$/i.test(label)) return UTF_8;
  try {
    return legacy(new TextDecoder(label));
  } catch (cause) {
    throw new CorollaryError(
      'unsupported',
      'unsupported-encoding',
      `The charset "${label}" is not known. Save the text as UTF-8.`,
      { cause },
    );
  }
}
