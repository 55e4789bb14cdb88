// Walks a CBF text word by word, holding each record to one line.
import { quote } from '../../support/text.js';
import { formatError } from '../errors.js';

const [TAB, LF, CR, SPACE, HASH, MINUS, ZERO] = [9, 10, 13, 32, 35, 45, 48];
const NO_BREAK_SPACE = 0xa0;
/** A sum of this many decimal digits is exact in a double. */
const EXACT_DIGITS = 15;
/** What C's strtod reads, but for hexadecimal, infinities and NaN. */
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

const isBlank = (code: number): boolean =>
  code === SPACE || code === TAB || code === NO_BREAK_SPACE;
/** NaN is the code past the end of the text. */
const endsRecord = (code: number): boolean =>
  code === LF || code === CR || code === HASH || Number.isNaN(code);

export class Scanner {
  /** The line of the word read last. */
  line = 1;
  /** Whether the text stops at the very end of a record, which may therefore be cut short. */
  endsInRecord = false;
  private at = 0;
  private wordStart = 0;

  constructor(
    private readonly text: string,
    readonly name: string,
  ) {}

  get remaining(): number {
    return this.text.length - this.at;
  }

  fail(message: string): never {
    throw formatError(this.name, this.line, message);
  }

  /** Moves past comments and blank lines to the next record. False at the end of the text. */
  nextRecord(): boolean {
    const { text } = this;
    let line = this.line;
    let inComment = false;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === LF || code === CR) {
        if (code === LF || text.charCodeAt(this.at + 1) !== LF) line++;
        inComment = false;
      } else if (code === HASH) {
        inComment = true;
      } else if (!inComment && !isBlank(code)) {
        this.line = line;
        return true;
      }
    }
    return false;
  }

  endRecord(): void {
    this.endsInRecord = this.remaining === 0;
    if (this.scanWord())
      this.fail(`expected the end of the line, but found ${quote(this.lastWord())}`);
  }

  word(what: string): string {
    this.expectWord(what);
    return this.lastWord();
  }

  /** A whole number, 0 or more. */
  count(what: string): number {
    this.expectWord(what);
    const value = this.digitsFrom(this.wordStart);
    if (value >= 0) return value;
    if (!/^\+?\d+$/.test(this.lastWord())) this.unexpected(what);
    return Number(this.lastWord());
  }

  real(what: string): number {
    this.expectWord(what);
    const negative = this.text.charCodeAt(this.wordStart) === MINUS;
    const whole = this.digitsFrom(this.wordStart + Number(negative));
    if (whole >= 0) return negative ? 0 - whole : whole;
    const word = this.lastWord();
    const value = DECIMAL.test(word) ? Number(word) : NaN;
    if (!Number.isFinite(value)) this.unexpected(`${what} (a finite number, such as -1.5e3)`);
    return value + 0; // Turns −0 into 0, as a solve does.
  }

  private unexpected(what: string): never {
    this.fail(`expected ${what}, but found ${quote(this.lastWord())}`);
  }

  private expectWord(what: string): void {
    if (this.scanWord()) return;
    this.fail(
      `expected ${what}, but the ${this.remaining === 0 ? 'file is cut off' : 'line ends'}`,
    );
  }

  private scanWord(): boolean {
    const { text } = this;
    let { at } = this;
    while (isBlank(text.charCodeAt(at))) at++;
    this.wordStart = at;
    for (let code = text.charCodeAt(at); !isBlank(code) && !endsRecord(code);)
      code = text.charCodeAt(++at);
    this.at = at;
    return at > this.wordStart;
  }

  private lastWord(): string {
    return this.text.slice(this.wordStart, this.at);
  }

  /** The rest of the word as a short run of digits, which most words are; otherwise -1. */
  private digitsFrom(start: number): number {
    if (start === this.at || this.at - start > EXACT_DIGITS) return -1;
    let value = 0;
    for (let at = start; at < this.at; at++) {
      const digit = this.text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) return -1;
      value = value * 10 + digit;
    }
    return value;
  }
}
