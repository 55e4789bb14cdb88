// The one place where bytes become text: gzip, byte-order marks and UTF-16.
import { isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import { constants, gunzip } from 'node:zlib';
import { wrongValue } from '../input/messages.js';
import { fileError, formatError, limitError } from './errors.js';
import { MAX_FILE_BYTES } from './limits.js';

/** Larger than zlib's default, which would cost a trip to the thread pool for every 16 kB. */
const INFLATE_CHUNK_BYTES = 1 << 20;
const SIZE_LIMIT = `the limit of ${MAX_FILE_BYTES / 1e6} MB`;

const inflate = promisify(gunzip);

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export async function readText(stream: Chunks, name: string): Promise<string> {
  return decode(await readBytes(stream, name));
}

/** Reads a stream to its end, and unpacks it. `name` is what errors call it. */
export async function readBytes(stream: Chunks, name: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if (!ArrayBuffer.isView(chunk))
      throw wrongValue(`A chunk of ${name}`, chunk, 'a Buffer or Uint8Array');
    size += chunk.byteLength;
    if (size > MAX_FILE_BYTES) throw limitError(name, `the file is larger than ${SIZE_LIMIT}`);
    chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }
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
export function decode(bytes: Buffer): string {
  if (startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0)
    return new TextDecoder('utf-16le').decode(bytes);
  if (startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0)
    return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes) || startsWith(bytes, 0xef, 0xbb, 0xbf)) return new TextDecoder().decode(bytes);
  // Whichever legacy code page it is, this one keeps names that differ apart.
  return bytes.toString('latin1');
}

/** The 1-based line of a position. Lines end in LF, CRLF or CR. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) {
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  }
  return line;
}
