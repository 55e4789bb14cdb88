// The one place where bytes become text: byte-order marks and UTF-16.
import { isAscii, isUtf8 } from 'node:buffer';
import { reserveBuffer, reserveHeap } from '../input/guard.js';

const UTF8_MARK = [0xef, 0xbb, 0xbf];
const [LF, CR, SPACE] = [10, 13, 32];

/** A string with one character beyond Latin-1 takes this for each of them. */
export const WIDE_CHARACTER_BYTES = 2;

export function startsWith(bytes: Buffer, ...mark: number[]): boolean {
  return mark.every((byte, at) => bytes[at] === byte);
}

/** Each format begins with an ASCII character, so a zero byte gives away UTF-16 that has no mark. */
function encodingOf(bytes: Buffer): 'utf-16le' | 'utf-16be' | 'utf-8' | 'latin1' {
  if (startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0) return 'utf-16be';
  if (!isAscii(bytes) && (isUtf8(bytes) || startsWith(bytes, ...UTF8_MARK))) return 'utf-8';
  // ASCII, or a legacy code page. Whichever that is, this one keeps names that differ apart.
  return 'latin1';
}

export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8') {
    reserveHeap(WIDE_CHARACTER_BYTES * bytes.length);
    return new TextDecoder(encoding).decode(bytes);
  }
  // Node keeps these strings outside the heap, if they are long.
  reserveBuffer(bytes.length);
  return encoding === 'latin1'
    ? bytes.toString(encoding)
    : decodeUtf16(bytes, encoding === 'utf-16be');
}

/** TextDecoder fails on a few hundred MB of it. */
function decodeUtf16(bytes: Buffer, isBigEndian: boolean): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % WIDE_CHARACTER_BYTES));
  if (isBigEndian) reserveBuffer(2 * whole.length);
  const units = isBigEndian ? Buffer.from(whole).swap16() : whole;
  return units.toString('utf16le', startsWith(units, 0xff, 0xfe) ? WIDE_CHARACTER_BYTES : 0);
}

export function encode(text: string): Buffer {
  reserveBuffer(Buffer.byteLength(text));
  return Buffer.from(text);
}

/** A text in which each ASCII character is one byte. */
export interface ByteText {
  bytes: Buffer;
  /** Otherwise every character is one byte. */
  isUtf8: boolean;
}

/** The text without its byte-order mark or no-break spaces. It may overwrite `given`. */
export function toByteText(given: Buffer): ByteText {
  const encoding = encodingOf(given);
  const isUtf8 = encoding !== 'latin1';
  let bytes = encoding.startsWith('utf-16') ? encode(decode(given)) : given;
  if (startsWith(bytes, ...UTF8_MARK)) bytes = bytes.subarray(UTF8_MARK.length);
  const space = Buffer.from('\xa0', isUtf8 ? 'utf8' : 'latin1');
  let end = bytes.indexOf(space);
  if (end < 0) return { bytes, isUtf8 };
  for (let at = end; at < bytes.length; at++) {
    const isSpace = bytes[at] === space[0] && bytes[at + space.length - 1] === space.at(-1);
    bytes[end++] = isSpace ? SPACE : bytes[at];
    if (isSpace) at += space.length - 1;
  }
  return { bytes: bytes.subarray(0, end), isUtf8 };
}

/** The 1-based line of a position. Lines end in LF, CRLF or CR. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) {
    const code = text.charCodeAt(at);
    if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) line++;
  }
  return line;
}
