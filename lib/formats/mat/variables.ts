// Lists the variables of a MAT file. One that is not needed is never unpacked beyond its header.
import { constants, inflateSync, type ZlibOptions } from 'node:zlib';
import { ConeprogError } from '../../ConeprogError.js';
import { reserveBuffer } from '../../input/guard.js';
import { fileError, isOutOfMemory, limitError, variableError } from '../errors.js';
import { MAX_FILE_BYTES, MAX_MAT_VARIABLES } from '../limits.js';
import { MatArray, type Origin } from './MatArray.js';
import { BYTE_ORDER_AT, HEADER_BYTES, TAG_BYTES, TYPE, VERSION_5, VERSION_AT } from './types.js';

/** Enough of an array for its name, and of a structure for the names of its fields. */
const [NAME_BYTES, FIELD_NAME_BYTES] = [2 ** 9, 2 ** 17];
/** A byte can unpack to a thousand, so a look at a header starts with few, and adds few. */
const [FIRST_PACKED_BYTES, MOST_ADDED_BYTES] = [128, 2 ** 14];
/** No packer takes more for the longest header. Beyond that, it is only padding that is unpacked. */
const MOST_PACKED_BYTES = 2 * FIELD_NAME_BYTES;

export interface Variable {
  /** Good for its kind, name and size only. */
  header: MatArray;
  /** None but for a structure, or an array of them. */
  fieldNames(): string[];
  load(): MatArray;
}

/** The end of such a header, in each byte order. */
const VERSION_7_3 = ['\0\x02IM', '\x02\0MI'];
const OTHER_FORMATS: [isIt: (start: string) => boolean, what: string][] = [
  [
    (start) =>
      start.startsWith('MATLAB 7.3') || VERSION_7_3.includes(start.slice(VERSION_AT, HEADER_BYTES)),
    'a MAT file of version 7.3 (HDF5)',
  ],
  [(start) => start.startsWith('\x89HDF'), 'an HDF5 file'],
  [(start) => start.startsWith('Octave-1-'), "in Octave's binary format"],
  [(start) => /^# Created by Octave[^\n]*\n# name:/.test(start), "in Octave's text format"],
  [isVersion4, 'a MAT file of version 4'],
];

/** Whether MATLAB or Octave saved it, in a format that is read here or not. */
export function isMat(bytes: Buffer): boolean {
  const start = bytes.toString('latin1', 0, NAME_BYTES);
  return (
    start.startsWith('MATLAB') ||
    byteOrderOf(bytes) !== null ||
    OTHER_FORMATS.some(([isIt]) => isIt(start))
  );
}

/** It opens with five integers: a type, two sizes, 0 or 1 for complex, and a name's length. */
function isVersion4(start: string): boolean {
  const bytes = Buffer.from(start, 'latin1');
  const isHeader = (word: (at: number) => number, leastType: number): boolean =>
    word(0) >= leastType &&
    word(0) < leastType + 100 &&
    word(12) <= 1 &&
    word(16) > 1 &&
    word(16) <= 64;
  return (
    bytes.length > 20 &&
    (isHeader((at) => bytes.readUInt32LE(at), 0) || isHeader((at) => bytes.readUInt32BE(at), 1000))
  );
}

function byteOrderOf(bytes: Buffer): 'little' | 'big' | null {
  const mark = bytes.toString('latin1', BYTE_ORDER_AT, HEADER_BYTES);
  if (mark === 'IM' && bytes.readUInt16LE(VERSION_AT) === VERSION_5) return 'little';
  return mark === 'MI' && bytes.readUInt16BE(VERSION_AT) === VERSION_5 ? 'big' : null;
}

export function listVariables(bytes: Buffer, file: string): Map<string, Variable> {
  const order = byteOrderOf(bytes);
  if (order === null) {
    const start = bytes.toString('latin1', 0, NAME_BYTES);
    const other = OTHER_FORMATS.find(([isIt]) => isIt(start))?.[1];
    if (other)
      throw fileError(
        file,
        `this is ${other}, which is not read. Load it in MATLAB or Octave, and there run: save -v7 problem.mat`,
      );
    throw fileError(
      file,
      bytes.length < HEADER_BYTES
        ? 'the file is cut off in its header'
        : 'the header of this MAT file is damaged',
    );
  }
  return new VariableList({ file, isLittleEndian: order === 'little' }).read(bytes);
}

class VariableList {
  private unpackedBytes = 0;
  private peekedBytes = 0;

  constructor(private readonly origin: Origin) {}

  read(bytes: Buffer): Map<string, Variable> {
    const { file } = this.origin;
    const variables = new Map<string, Variable>();
    for (let at = HEADER_BYTES, count = 1; at < bytes.length; count++) {
      if (count > MAX_MAT_VARIABLES)
        throw limitError(
          file,
          `the file has more than the limit of ${MAX_MAT_VARIABLES} variables`,
        );
      const place = `number ${count}`;
      const [type, length] =
        at + TAG_BYTES <= bytes.length ? this.tag(bytes, at) : [TYPE.matrix, Infinity];
      if (type !== TYPE.matrix && type !== TYPE.compressed)
        throw variableError(
          file,
          place,
          `the data are damaged: an element of type ${type} stands for a variable`,
        );
      const data = bytes.subarray(at + TAG_BYTES, at + TAG_BYTES + length);
      const open = (): Variable => this.variable(data, type === TYPE.compressed, place);
      if (data.length < length)
        throw variableError(
          file,
          ifReadable(open)?.header.name || place,
          'the file is cut off here',
        );
      const variable = open();
      // What has no name holds the contents of the file's objects.
      if (variable.header.name !== '') variables.set(variable.header.name, variable);
      at += TAG_BYTES + length;
    }
    return variables;
  }

  private variable(data: Buffer, isPacked: boolean, place: string): Variable {
    const { origin } = this;
    const opening = (wanted: number, path: string): MatArray =>
      new MatArray(
        isPacked ? this.peek(data, wanted, path).subarray(TAG_BYTES) : data,
        path,
        origin,
      );
    const header = opening(NAME_BYTES, place);
    const { name, kind } = header;
    let loaded: MatArray | undefined;
    return {
      header,
      fieldNames: () =>
        kind === 'struct'
          ? (ifReadable(() => opening(FIELD_NAME_BYTES, name).fieldNames()) ?? [])
          : [],
      load: () =>
        (loaded ??= new MatArray(isPacked ? this.unpack(data, name) : data, name, origin)),
    };
  }

  private tag(bytes: Buffer, at: number): [type: number, length: number] {
    const read = this.origin.isLittleEndian ? 'readUInt32LE' : 'readUInt32BE';
    return [bytes[read](at), bytes[read](at + TAG_BYTES / 2)];
  }

  /** At least `wanted` bytes of what `packed` holds, or all of it. */
  private peek(packed: Buffer, wanted: number, path: string): Buffer {
    for (let taken = FIRST_PACKED_BYTES; ; taken += Math.min(taken, MOST_ADDED_BYTES)) {
      const start = this.inflate(packed.subarray(0, taken), path, {
        finishFlush: constants.Z_SYNC_FLUSH,
      });
      if (start.length < wanted && taken < Math.min(packed.length, MOST_PACKED_BYTES)) continue;
      reserveBuffer(start.length);
      this.peekedBytes += start.length;
      if (this.peekedBytes > MAX_FILE_BYTES) this.refuseSize(path);
      if (start.length >= TAG_BYTES && this.tag(start, 0)[0] === TYPE.matrix)
        return Buffer.from(start.subarray(0, wanted));
      throw variableError(this.origin.file, path, 'the data are damaged: they unpack to no array');
    }
  }

  private unpack(packed: Buffer, name: string): Buffer {
    const size = TAG_BYTES + this.tag(this.peek(packed, TAG_BYTES, name), 0)[1];
    this.unpackedBytes += size;
    if (this.unpackedBytes > MAX_FILE_BYTES) this.refuseSize(name);
    // With room for it all, zlib makes one buffer and no copy.
    const room = size + constants.Z_MIN_CHUNK;
    reserveBuffer(room);
    return this.inflate(packed, name, { chunkSize: room, maxOutputLength: room - 1 }).subarray(
      TAG_BYTES,
    );
  }

  private inflate(packed: Buffer, path: string, settings: ZlibOptions): Buffer {
    try {
      return inflateSync(packed, settings);
    } catch (error) {
      if (isOutOfMemory(error)) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      const detail =
        code === 'ERR_BUFFER_TOO_LARGE' ? 'they unpack to more than they declare' : message;
      throw variableError(this.origin.file, path, `the compressed data are damaged: ${detail}`);
    }
  }

  private refuseSize(path: string): never {
    const message = `the file unpacks to more than the limit of ${MAX_FILE_BYTES / 1e6} MB`;
    throw variableError(this.origin.file, path, message, 'ERR_CONEPROG_LIMIT');
  }
}

/** What `read` returns, or nothing if the bytes that it was given do not suffice. */
function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ConeprogError && error.code === 'ERR_CONEPROG_FORMAT') return undefined;
    throw error;
  }
}
