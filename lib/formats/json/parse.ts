// JSON with what JSON.parse lacks: lines for errors, limits, a refusal of repeated keys, and the
// comments, trailing commas and bare Infinity that editors, MATLAB and Python leave in files.
import { reserveHeap } from '../../input/guard.js';
import { quote } from '../../support/text.js';
import { formatError } from '../errors.js';
import { MAX_DEPTH, MAX_JSON_CONTAINERS, MAX_JSON_VALUES } from '../limits.js';
import { lineAt, WIDE_CHARACTER_BYTES } from '../text.js';
import { Census } from './Census.js';
import { KeyTally } from './KeyTally.js';
import { ITEMS_PER_PIECE, joinPieces } from './pieces.js';
import { endOfComment, endOfString } from './spans.js';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json | undefined;
}
/** The keys and indices that lead to a value. */
export type Path = readonly (string | number)[];

const SPACE = /\s*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
/** A string that needs no unescaping, as every key of a problem is. */
const PLAIN = /^\w*$/;
const WORD = /[^\s,:[\]{}/]+|./sy;
const LITERALS = new Map<string, Json>([
  ['null', null],
  ['true', true],
  ['false', false],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['NaN', NaN],
]);

const [COMMA, ZERO, NINE, CLOSE_ARRAY] = [44, 48, 57, 93];
/** V8 holds a number of this many digits as a small integer. */
const INDEX_DIGITS = 9;

/** Enough to tell how dense a text is, and made in a few hundredths of a second. */
const VALUES_PER_FORECAST = 2 ** 18;
/** A number or a short string, and its place in an array. */
const VALUE_BYTES = 40;
/** A longer slice would keep the whole text in memory. */
const LONGEST_COPIED_SLICE = 12;
/** A key or an option's text is copied to be looked up, and again in lower case. */
const STRING_COPIES = 2;

export function parseJson(text: string, name: string): Json {
  return new Parser(text, name, null).document();
}

/** The line of the value at `path`, or of the nearest value that would hold it. */
export function lineOfPath(text: string, name: string, path: Path): number {
  const parser = new Parser(text, name, path);
  parser.document();
  return lineAt(text, parser.soughtAt);
}

class Parser {
  soughtAt = 0;
  private at = 0;
  private values = 0;
  private containers = 0;
  private isCounted = false;
  private readonly keys: KeyTally;

  /** With a path that is `sought`, it only finds that value's place, and keeps no values. */
  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly sought: Path | null,
  ) {
    this.keys = new KeyTally(name);
  }

  document(): Json {
    const value = this.value(0, true);
    if (this.peek() !== undefined) this.unexpected('the end of the file');
    this.keys.reserveListing();
    return value;
  }

  private value(depth: number, onPath: boolean): Json {
    const first = this.peek();
    if (onPath) this.soughtAt = this.at;
    if (++this.values % VALUES_PER_FORECAST === 0) this.forecast();
    reserveHeap(VALUE_BYTES);
    if (first === '"') return this.string();
    if (first !== '[' && first !== '{') return this.index() ?? this.scalar();
    if (depth === MAX_DEPTH) this.fail(`values are nested more than ${MAX_DEPTH} deep`);
    this.containers++;
    reserveHeap();
    this.at++;
    return first === '[' ? this.array(depth, onPath) : this.object(depth, onPath);
  }

  /** If the text would pass a limit by going on as it began, it is counted before more is made. */
  private forecast(): void {
    const share = Math.max(this.values / MAX_JSON_VALUES, this.containers / MAX_JSON_CONTAINERS);
    if (this.isCounted || share <= this.at / this.text.length) return;
    this.isCounted = true;
    new Census(this.name).add(this.text);
  }

  private array(depth: number, onPath: boolean): Json[] {
    let items: Json[] = [];
    let pieces: Json[][] | undefined;
    for (let index = 0; !this.take(']'); index++) {
      const item = this.value(depth + 1, onPath && this.sought?.[depth] === index);
      if (this.sought === null && items.push(item) === ITEMS_PER_PIECE) {
        (pieces ??= []).push(items.slice());
        items = [];
      }
      if (!this.take(',') && this.peek() !== ']') this.unexpected('"," or "]"');
    }
    // A grown array keeps spare room, which adds up over a million short ones.
    return pieces ? joinPieces([...pieces, items]) : items.slice();
  }

  private object(depth: number, onPath: boolean): JsonObject {
    const fields: JsonObject = {};
    for (let keys = 1; !this.take('}'); keys++) {
      if (this.peek() !== '"') this.unexpected('a name in double quotes');
      const key = this.string();
      if (key === '__proto__') this.fail('"__proto__" is not a field of a problem');
      if (Object.hasOwn(fields, key)) this.fail(`${quote(key)} is given twice`);
      if (!this.take(':')) this.unexpected('":"');
      const value = this.value(depth + 1, onPath && this.sought?.[depth] === key);
      if (this.sought === null) {
        this.keys.add(key, keys);
        fields[key] = value;
      }
      if (!this.take(',') && this.peek() !== '}') this.unexpected('"," or "}"');
    }
    return fields;
  }

  private string(): string {
    const { text, at: start } = this;
    const end = endOfString(text, start);
    const word = text.slice(start + 1, end);
    if (word.length <= LONGEST_COPIED_SLICE && end < text.length && PLAIN.test(word)) {
      this.at = end + 1;
      return word;
    }
    reserveHeap(STRING_COPIES * WIDE_CHARACTER_BYTES * (end - start));
    try {
      const value = JSON.parse(text.slice(start, end + 1)) as string;
      this.at = end + 1;
      return value;
    } catch {
      return this.fail(
        end < text.length ? 'this string is not valid JSON' : 'the file is cut off in a string',
      );
    }
  }

  /** A short run of digits before a comma or a bracket, which most values are. */
  private index(): number | undefined {
    const { text, at: start } = this;
    let [at, value] = [start, 0];
    let code = text.charCodeAt(at);
    for (; code >= ZERO && code <= NINE && at < start + INDEX_DIGITS; code = text.charCodeAt(++at))
      value = value * 10 + code - ZERO;
    const isValid = at === start + 1 || (at > start && text.charCodeAt(start) !== ZERO);
    if (!isValid || (code !== COMMA && code !== CLOSE_ARRAY)) return undefined;
    this.at = at;
    return value;
  }

  private scalar(): Json {
    const digits = this.match(NUMBER);
    const word = digits || this.match(WORD);
    const value = digits ? Number(digits) : LITERALS.get(word);
    if (value === undefined) this.unexpected('a value');
    this.at += word.length;
    return value;
  }

  /** The next character that is neither space nor comment. */
  private peek(): string | undefined {
    for (;;) {
      const next = this.text[this.at];
      if (next === undefined || (next > ' ' && next <= '~' && next !== '/')) return next;
      const skipped = next === '/' ? this.commentLength() : this.spaceLength(next);
      if (skipped === 0) return next;
      this.at += skipped;
    }
  }

  private spaceLength(next: string): number {
    const isLone = (next === ' ' || next === '\n') && this.text[this.at + 1] > ' ';
    return isLone ? 1 : this.match(SPACE).length;
  }

  private commentLength(): number {
    const end = endOfComment(this.text, this.at);
    if (end === Infinity) this.fail('the file is cut off in a comment');
    return end - this.at;
  }

  private take(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.at++;
    return found;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, pattern.lastIndex) : '';
  }

  private unexpected(what: string): never {
    const word = this.match(WORD);
    if (word) this.fail(`expected ${what}, but found ${quote(word)}`);
    this.at = this.text.trimEnd().length;
    this.fail(`expected ${what}, but the file is cut off`);
  }

  private fail(message: string): never {
    throw formatError(this.name, lineAt(this.text, this.at), message);
  }
}
