// Builds MAT files from the format's description, in either byte order, apart from the package.
import { deflateSync } from 'node:zlib';

export type Value = (name: string) => Buffer;

const STORAGE = {
  int8: [1, Int8Array],
  uint8: [2, Uint8Array],
  int16: [3, Int16Array],
  uint16: [4, Uint16Array],
  int32: [5, Int32Array],
  uint32: [6, Uint32Array],
  single: [7, Float32Array],
  double: [9, Float64Array],
} as const;

export function matBuilder(isBigEndian = false, isCompressed = false) {
  const raw = (type: keyof typeof STORAGE, values: number[]) => {
    const typed = new STORAGE[type][1](values);
    const bytes = Buffer.from(typed.buffer);
    const width = typed.BYTES_PER_ELEMENT;
    for (let at = 0; isBigEndian && at < bytes.length; at += width)
      bytes.subarray(at, at + width).reverse();
    return bytes;
  };
  const element = (type: number, data: Buffer) =>
    data.length > 0 && data.length <= 4
      ? Buffer.concat([raw('uint32', [data.length * 65536 + type]), data], 8)
      : Buffer.concat([raw('uint32', [type, data.length]), data, Buffer.alloc(-data.length & 7)]);
  const numbers = (type: keyof typeof STORAGE, values: number[]) =>
    element(STORAGE[type][0], raw(type, values));
  const ascii = (text: string) => element(1, Buffer.from(text));
  const array =
    (flags: number, size: number[] | null, ...parts: Buffer[]): Value =>
    (name) =>
      element(
        14,
        Buffer.concat([
          numbers('uint32', [flags, 0]),
          ...(size ? [numbers('int32', size)] : []),
          ascii(name),
          ...parts,
        ]),
      );

  return {
    array,
    numbers,
    raw,
    /** Column by column. MATLAB stores doubles in the smallest type that holds them. */
    dense: (values: number[], size = [values.length, 1], type: keyof typeof STORAGE = 'double') =>
      array(6, size, numbers(type, values)),
    sparse: (size: number[], rows: number[], starts: number[], values: number[]) =>
      array(5, size, numbers('int32', rows), numbers('int32', starts), numbers('double', values)),
    text: (text: string) =>
      array(
        4,
        [1, text.length],
        numbers(
          'uint16',
          [...text].map((letter) => letter.charCodeAt(0)),
        ),
      ),
    cell: (...items: Value[]) => array(1, [1, items.length], ...items.map((item) => item(''))),
    struct(...records: Record<string, Value>[]) {
      const fields = Object.keys(records[0]);
      const names = ascii(fields.map((field) => field.padEnd(20, '\0')).join(''));
      const values = records.flatMap((record) => fields.map((field) => record[field]('')));
      return array(2, [1, records.length], numbers('int32', [20]), names, ...values);
    },
    /** An object of a classdef, whose contents lie elsewhere in the file. */
    object: (className: string) =>
      array(
        17,
        null,
        ascii('MCOS'),
        ascii(className),
        array(13, [6, 1], numbers('uint32', [0xdd000000, 2, 1, 1, 1, 1]))(''),
      ),
    file(variables: Record<string, Value>) {
      const pieces = Object.entries(variables).map(([name, value]) => {
        if (!isCompressed) return value(name);
        const packed = deflateSync(value(name));
        return Buffer.concat([raw('uint32', [15, packed.length]), packed]);
      });
      return Buffer.concat([
        Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124)),
        raw('uint16', [0x0100, 0x4d49]),
        ...pieces,
      ]);
    },
  };
}
