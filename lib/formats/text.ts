// The one place where bytes become text: gzip, byte-order marks and UTF-16.
import { isAscii, isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import { constants, gunzip } from 'node:zlib';
import { wrongValue } from '../input/messages.js';
import { isDetached } from '../support/detached.js';
import { fileError, formatError, limitError } from './errors.js';
import { MAX_FILE_BYTES } from './limits.js';

/** Larger than zlib's default, which would cost a trip to the thread pool for every 16 kB. */
const INFLATE_CHUNK_BYTES = 1 << 20;
const SIZE_LIMIT = `the limit of ${MAX_FILE_BYTES / 1e6} MB`;

const UTF8_MARK = [0xef, 0xbb, 0xbf];
const [LF, CR, SPACE] = [10, 13, 32];

const inflate = promisify(gunzip);

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Reads a stream to its end, and unpacks it. `name` is what errors call it. */
export async function readBytes(stream: Chunks, name: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if (!ArrayBuffer.isView(chunk) || isDetached(chunk))
      throw wrongValue(`A chunk of ${name}`, chunk, 'a Buffer or Uint8Array');
    size += chunk.byteLength;
    if (size > MAX_FILE_BYTES) throw limitError(name, `the file is larger than ${SIZE_LIMIT}`);
    chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }
  // A stream may give a chunk's buffer away while later ones are awaited.
  const lost = chunks.find(isDetached);
  if (lost) throw wrongValue(`A chunk of ${name}`, lost, 'a Buffer or Uint8Array');
  const bytes = Buffer.concat(chunks, size);
  return startsWith(bytes, 0x1f, 0x8b) ? unpack(bytes, name) : bytes;
}

function startsWith(bytes: Buffer, ...mark: number[]): boolean {
  return mark.every((byte, at) => bytes[at] === byte);
}

async function unpack(bytes: Buffer, name: string): Promise<Buffer> {
  const settings = { maxOutputLength: MAX_FILE_BYTES, chunkSize: INFLATE_CHUNK_BYTES };
  try {
    return await inflate(bytes, settings);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') {
      throw limitError(name, `the file unpacks to more than ${SIZE_LIMIT}`);
    }
    if (code !== 'Z_BUF_ERROR') throw formatError(name, 1, `the gzip data is damaged (${message})`);
    const intact = decode(
      await inflate(bytes, { ...settings, finishFlush: constants.Z_SYNC_FLUSH }),
    );
    if (intact.startsWith('MATLAB')) throw fileError(name, 'the gzip data is cut off');
    throw formatError(name, lineAt(intact, intact.length), 'the gzip data is cut off here');
  }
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
  return encoding === 'latin1' ? bytes.toString(encoding) : new TextDecoder(encoding).decode(bytes);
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
  let bytes = encoding.startsWith('utf-16') ? Buffer.from(decode(given)) : given;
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
