// Walks an MPS text line by line. A field is a range of the text, so most never become strings.
import { formatError, quote } from '../errors.js';

const [TAB, LF, CR, SPACE, DOLLAR, STAR, PLUS, MINUS, POINT, ZERO] = [
  9, 10, 13, 32, 36, 42, 43, 45, 46, 48,
];
const NO_BREAK_SPACE = 0xa0;

/** No valid line has this many. */
const MOST_FIELDS = 8;
/** Where the six fields of a fixed-format line begin, with the gaps shared out, and where it ends. */
const FIXED_COLUMNS = [0, 4, 14, 23, 39, 48, 72];

/** A sum of this many decimal digits is exact in a double, and so is each of these powers. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** Fortran writes the exponent after a D, or after nothing but its sign. */
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:(?:[ed]|(?=[+-]))([+-]?\d+))?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

const isBlank = (code: number): boolean =>
  code === SPACE || code === TAB || code === NO_BREAK_SPACE;

export class Lines {
  line = 0;
  /** Field k, for k below `count`, is the text from `starts[k]` up to `ends[k]`. */
  count = 0;
  readonly starts = new Int32Array(MOST_FIELDS);
  readonly ends = new Int32Array(MOST_FIELDS);
  private lineStart = 0;
  private lineEnd = -1;

  constructor(
    readonly text: string,
    private readonly name: string,
  ) {}

  get isIndented(): boolean {
    return this.starts[0] > this.lineStart;
  }

  fail(message: string): never {
    throw formatError(this.name, this.line, message);
  }

  /** Moves to the next line that is neither blank nor a comment, and splits it at blanks. */
  next(): boolean {
    const { text, starts, ends } = this;
    const { length } = text;
    for (let at = this.lineEnd + 1; at < length; at++) {
      this.line++;
      this.lineStart = at;
      let count = 0;
      let inField = false;
      for (; at < length; at++) {
        const code = text.charCodeAt(at);
        if (code > SPACE ? code === NO_BREAK_SPACE : isBlank(code) || code === LF || code === CR) {
          if (inField) ends[count++] = at;
          inField = false;
          if (code === LF || code === CR) break;
        } else if (!inField && count < MOST_FIELDS) {
          starts[count] = at;
          inField = true;
        }
      }
      if (inField) ends[count++] = at;
      if (at + 1 < length && text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF) at++;
      if (count === 0 || this.isComment()) continue;
      this.count = count;
      this.lineEnd = at;
      return true;
    }
    return false;
  }

  /** Splits the line again at the columns of the fixed format, and leaves out blank fields. */
  splitFixed(): void {
    const { text, lineStart } = this;
    const last = this.count < MOST_FIELDS ? this.ends[this.count - 1] : this.lineEnd;
    this.count = 0;
    for (let k = 0; k + 1 < FIXED_COLUMNS.length; k++) {
      let start = lineStart + FIXED_COLUMNS[k];
      let end = Math.min(lineStart + FIXED_COLUMNS[k + 1], last);
      while (start < end && isBlank(text.charCodeAt(start))) start++;
      while (start < end && (isBlank(text.charCodeAt(end - 1)) || text.charCodeAt(end - 1) === CR))
        end--;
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
    return this.text.slice(this.starts[field], this.ends[field]);
  }

  quoted(field: number): string {
    return quote(this.word(field));
  }

  lengthOf(field: number): number {
    return this.ends[field] - this.starts[field];
  }

  startsWithDollar(field: number): boolean {
    return this.text.charCodeAt(this.starts[field]) === DOLLAR;
  }

  /** The field as a number, which may be infinite, or NaN if it is none. */
  tryNumber(field: number): number {
    const { text } = this;
    const end = this.ends[field];
    let at = this.starts[field];
    const sign = text.charCodeAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = text.charCodeAt(at) - ZERO;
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
    if (Number.isNaN(value))
      this.fail(`expected a number, such as -1.5e3, but found ${this.quoted(field)}`);
    return value;
  }

  finite(field: number): number {
    const value = this.number(field);
    if (!Number.isFinite(value))
      this.fail(`expected a finite number, but found ${this.quoted(field)}`);
    return value;
  }

  /** Indented, these marks open a comment only if they stand alone: a name may start with one. */
  private isComment(): boolean {
    const first = this.text.charCodeAt(this.starts[0]);
    return (first === STAR || first === DOLLAR) && (!this.isIndented || this.lengthOf(0) === 1);
  }
}

function parseUnusual(word: string): number {
  const parts = DECIMAL.exec(word);
  if (parts) return Number(`${parts[1]}e${parts[2] ?? 0}`) + 0;
  if (!INFINITY.test(word)) return NaN;
  return word.startsWith('-') ? -Infinity : Infinity;
}
