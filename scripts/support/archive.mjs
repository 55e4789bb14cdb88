// Reads tar and zip archives in memory. It writes nothing, so their paths need not be trusted.
import { gunzipSync, inflateRawSync } from 'node:zlib';

/** @typedef {Map<string, () => Buffer>} Entries each file's path, and a way to its content */

/** Several times what SuiteSparse's whole release unpacks to. */
const LIMIT = { maxOutputLength: 2 ** 30 };
const TAR_BLOCK = 512;

/** @type {<Value>(read: () => Value) => Value} */
function unlessDamaged(read) {
  try {
    return read();
  } catch (cause) {
    throw new Error(`the archive is corrupt or cut off (${Object(cause).message})`, { cause });
  }
}

/** @type {(bytes: Buffer) => Entries} by the layout of POSIX's ustar, with pax's and GNU's long names */
function tarEntries(bytes) {
  /** @type {Entries} */
  const entries = new Map();
  let longName;
  for (let at = 0; bytes[at] !== 0;) {
    /** @type {(offset: number, length: number) => string} */
    const field = (offset, length) =>
      bytes.toString('utf8', at + offset, at + offset + length).split('\0')[0];
    const [size, type, start] = [parseInt(field(124, 12), 8), field(156, 1), at + TAR_BLOCK];
    if (!(size >= 0 && start + size <= bytes.length)) throw new Error('it ends too soon');
    const content = bytes.subarray(start, start + size);
    const prefix = field(257, 6) === 'ustar' ? field(345, 155) : '';
    const name = longName ?? (prefix ? `${prefix}/${field(0, 100)}` : field(0, 100));
    if (type === '0' || type === '') entries.set(name, () => content);
    if (type === 'L') longName = field(TAR_BLOCK, size);
    else longName = type === 'x' ? /^\d+ path=(.*)$/m.exec(String(content))?.[1] : undefined;
    at = start + Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return entries;
}

/** @type {(bytes: Buffer) => Entries} by the central directory of PKWARE's APPNOTE */
function zipEntries(bytes) {
  /** @type {Entries} */
  const entries = new Map();
  const [u16, u32] = [bytes.readUInt16LE.bind(bytes), bytes.readUInt32LE.bind(bytes)];
  const end = bytes.lastIndexOf('PK\x05\x06');
  if (end < 0) throw new Error('it ends too soon');
  for (let left = u16(end + 10), at = u32(end + 16); left > 0; left--) {
    const [isStored, size, local] = [u16(at + 10) === 0, u32(at + 20), u32(at + 42)];
    const start = local + 30 + u16(local + 26) + u16(local + 28);
    const content = bytes.subarray(start, start + size);
    const name = bytes.toString('utf8', at + 46, at + 46 + u16(at + 28)).replaceAll('\\', '/');
    entries.set(name, () =>
      isStored ? content : unlessDamaged(() => inflateRawSync(content, LIMIT)),
    );
    at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32);
  }
  return entries;
}

/** @type {(bytes: Buffer) => Entries} told apart by their first bytes, not by a name */
export function archiveEntries(bytes) {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    return unlessDamaged(() => tarEntries(gunzipSync(bytes, LIMIT)));
  if (bytes.toString('latin1', 0, 2) === 'PK') return unlessDamaged(() => zipEntries(bytes));
  if (bytes.toString('latin1', 257, 262) === 'ustar') return unlessDamaged(() => tarEntries(bytes));
  throw new Error('it is not a .tar.gz, .tar or .zip file');
}
