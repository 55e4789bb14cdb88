// The constants of the level 5 MAT format, which MATLAB's versions 5 to 7 write.

export const HEADER_BYTES = 128;
export const VERSION_AT = 124;
export const BYTE_ORDER_AT = 126;
export const VERSION_5 = 0x0100;
/** An element is a tag, which has a type and a length, and then data padded to a multiple of this. */
export const TAG_BYTES = 8;

/** How an element's data are stored. */
export const TYPE = {
  int8: 1,
  uint8: 2,
  int16: 3,
  uint16: 4,
  int32: 5,
  uint32: 6,
  single: 7,
  double: 9,
  int64: 12,
  uint64: 13,
  matrix: 14,
  compressed: 15,
  utf8: 16,
  utf16: 17,
  utf32: 18,
} as const;

/** What an array is to MATLAB. The classes from `double` to `uint64` are dense and numeric. */
export const CLASS = {
  cell: 1,
  struct: 2,
  object: 3,
  char: 4,
  sparse: 5,
  double: 6,
  uint64: 15,
  function: 16,
  opaque: 17,
} as const;

export const FLAG = { logical: 0x200, complex: 0x800 } as const;

export function padded(bytes: number): number {
  return Math.ceil(bytes / TAG_BYTES) * TAG_BYTES;
}
