// Walks an MPS text line by line. A field is a range of the text, so most never become strings.
import { reserveBuffer, reserveHeap } from '../../input/guard.js';
import { quote } from '../../support/text.js';
import { formatError } from '../errors.js';
import { type ByteText, WIDE_CHARACTER_BYTES } from '../text.js';

const [TAB, LF, CR, SPACE, DOLLAR, STAR, PLUS, MINUS, POINT, ZERO] = [
  9, 10, 13, 32, 36, 42, 43, 45, 46, 48,
];
/** The bytes of UTF-8 that continue a character start with these two bits. */
const CONTINUATION = 0b10;

/** Far above any name or number. */
const LONGEST_LINE = 2 ** 16;
/** Slicing a string is quicker than decoding a few bytes, so this many are decoded at a time. */
const WINDOW_BYTES = 2 ** 14;

/** No valid line has this many. */
const MOST_FIELDS = 8;
/** Where the six fields of a fixed-format line end, with the gaps between them shared out. */
const FIXED_ENDS = [4, 14, 23, 39, 48, 72];

/** A sum of this many decimal digits is exact in a double, and so is each of these powers. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** Fortran writes the exponent after a D, or after nothing but its sign. */
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:(?:[ed]|(?=[+-]))([+-]?\d+))?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

/** Odd and with well-mixed bits: 2³² divided by the golden ratio. */
const HASH_MULTIPLIER = 0x9e3779b1;

const isBlank = (code: number): boolean => code === SPACE || code === TAB || code === CR;

export class Lines {
  line = 0;
  /** The last line so far that is not blank. */
  lastFilledLine = 1;
  isIndented = false;
  /** Field k, for k below `count`, is the text from `starts[k]` up to `ends[k]`. */
  count = 0;
  readonly starts = new Int32Array(MOST_FIELDS);
  readonly ends = new Int32Array(MOST_FIELDS);
  private lineStart = 0;
  private lineEnd = -1;
  private readonly codes: Buffer;
  private window = '';
  private windowStart = 0;

  constructor(
    private readonly text: ByteText,
    private readonly name: string,
  ) {
    this.codes = text.bytes;
  }

  fail(message: string): never {
    throw formatError(this.name, this.line, message);
  }

  /** Moves to the next line that is neither blank nor a comment, and splits it at blanks. */
  next(): boolean {
    const { codes, starts, ends } = this;
    for (let at = this.lineEnd + 1; at < codes.length; at++) {
      const lineStart = at;
      let count = 0;
      let code = codes[at];
      for (;;) {
        while (code === SPACE || code === TAB) code = codes[++at] ?? LF;
        if (code === LF || code === CR) break;
        const start = at;
        do code = codes[++at] ?? LF;
        while (code > SPACE || (code !== SPACE && code !== LF && code !== CR && code !== TAB));
        if (count === MOST_FIELDS) continue;
        starts[count] = start;
        ends[count++] = at;
      }
      if (code === CR && codes[at + 1] === LF) at++;
      this.line++;
      if (count === 0) continue;
      this.lastFilledLine = this.line;
      const first = codes[starts[0]];
      this.isIndented = starts[0] > lineStart;
      // Indented, these marks open a comment only if they stand alone: a name may start with one.
      if ((first === STAR || first === DOLLAR) && (!this.isIndented || ends[0] === starts[0] + 1))
        continue;
      this.count = count;
      this.lineStart = lineStart;
      this.lineEnd = at;
      if (ends[count - 1] - lineStart > LONGEST_LINE)
        this.fail(`the line is longer than ${LONGEST_LINE} characters`);
      return true;
    }
    return false;
  }

  /** Splits the line again at the columns of the fixed format, and leaves out blank fields. */
  splitFixed(): void {
    const { codes, lineStart } = this;
    const last = this.count < MOST_FIELDS ? this.ends[this.count - 1] : this.lineEnd;
    this.count = 0;
    for (let k = 0, column = 0, at = lineStart; k < FIXED_ENDS.length; k++) {
      let start = at;
      // A word that runs over the end of its field stays whole.
      const isInWord = (): boolean => at > start && !isBlank(codes[at - 1]) && !isBlank(codes[at]);
      for (; at < last && (column < FIXED_ENDS[k] || isInWord()); column++) {
        do at++;
        while (this.text.isUtf8 && at < last && codes[at] >> 6 === CONTINUATION);
      }
      let end = at;
      while (start < end && isBlank(codes[start])) start++;
      while (start < end && isBlank(codes[end - 1])) end--;
      if (start >= end) continue;
      this.starts[this.count] = start;
      this.ends[this.count++] = end;
    }
  }

  /** Makes one field of all from `first` to `last`, with the blanks between them. */
  join(first: number, last: number): void {
    this.ends[first] = this.ends[last];
  }

  word(field: number): string {
    return this.slice(this.starts[field], this.ends[field]);
  }

  slice(start: number, end: number): string {
    if (start < this.windowStart || end > this.windowStart + this.window.length) {
      // A word that is kept may keep its whole window.
      reserveHeap(WINDOW_BYTES + end - start);
      this.windowStart = start;
      this.window = this.codes.toString('latin1', start, Math.max(end, start + WINDOW_BYTES));
    }
    const word = this.window.slice(start - this.windowStart, end - this.windowStart);
    return this.text.isUtf8 && /[\x80-\xff]/.test(word)
      ? this.codes.toString('utf8', start, end)
      : word;
  }

  /** The texts of ascending pairs of a start and an end. They keep no other text in memory. */
  slices(ranges: Int32Array): string[] {
    let length = 0;
    for (let k = 0; k < ranges.length; k += 2) length += ranges[k + 1] - ranges[k] + 1;
    // The bytes, and a string that Node keeps outside the heap if it is long and not from UTF-8.
    reserveBuffer(2 * length);
    if (this.text.isUtf8) reserveHeap(WIDE_CHARACTER_BYTES * length);
    const joined = Buffer.allocUnsafe(length);
    joinRanges(this.codes, ranges, joined);
    const text = joined.toString(this.text.isUtf8 ? 'utf8' : 'latin1');
    return text.split('\n', ranges.length / 2);
  }

  hash(field: number, seed: number): number {
    const { codes } = this;
    let hash = seed;
    for (let at = this.starts[field], end = this.ends[field]; at < end; at++) {
      hash = Math.imul(hash ^ codes[at], HASH_MULTIPLIER);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  quoted(field: number): string {
    return quote(this.word(field));
  }

  lengthOf(field: number): number {
    return this.ends[field] - this.starts[field];
  }

  endsInNumber(): boolean {
    const code = this.codes[this.ends[this.count - 1] - 1];
    return code >= POINT && code <= ZERO + 9;
  }

  /** Whether a field has the same text as the range from `start` up to `end`. */
  matches(field: number, start: number, end: number): boolean {
    const { codes } = this;
    const shift = this.starts[field] - start;
    if (this.ends[field] - end !== shift) return false;
    for (let at = end - 1; at >= start; at--) if (codes[at] !== codes[at + shift]) return false;
    return true;
  }

  firstCode(field: number): number {
    return this.codes[this.starts[field]];
  }

  startsWithDollar(field: number): boolean {
    return this.firstCode(field) === DOLLAR;
  }

  /** The field as a number, which may be infinite, or NaN if it is none. */
  tryNumber(field: number): number {
    const { codes } = this;
    const end = this.ends[field];
    let at = this.starts[field];
    const sign = codes[at];
    if (sign === MINUS || sign === PLUS) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = codes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = whole * 10 + digit;
        digits++;
      } else if (digit === POINT - ZERO && point < 0) {
        point = digits;
      } else {
        break;
      }
    }
    if (at < end || digits === 0) return parseUnusual(this.word(field));
    if (digits > EXACT_DIGITS) return Number(this.word(field)) + 0;
    // Both are exact, so the quotient is correctly rounded.
    const size = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
    return sign === MINUS ? 0 - size : size;
  }

  number(field: number): number {
    const value = this.tryNumber(field);
    return Number.isNaN(value) ? this.refuseNumber(field) : value;
  }

  finite(field: number): number {
    const value = this.tryNumber(field);
    return Number.isFinite(value) ? value : this.refuseNumber(field);
  }

  refuseNumber(field: number): never {
    const wanted = Number.isNaN(this.tryNumber(field)) ? 'number, such as -1.5e3' : 'finite number';
    return this.fail(`expected a ${wanted}, but found ${this.quoted(field)}`);
  }
}

/** Copies each range to `target`, with a line feed after it. */
function joinRanges(codes: Buffer, ranges: Int32Array, target: Buffer): void {
  let length = 0;
  for (let k = 0; k < ranges.length; k += 2) {
    for (let at = ranges[k], end = ranges[k + 1]; at < end; at++) target[length++] = codes[at];
    target[length++] = LF;
  }
}

function parseUnusual(word: string): number {
  const parts = DECIMAL.exec(word);
  if (parts) return Number(`${parts[1]}e${parts[2] ?? 0}`) + 0;
  if (!INFINITY.test(word)) return NaN;
  return word.startsWith('-') ? -Infinity : Infinity;
}
