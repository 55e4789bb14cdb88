// JSON with what JSON.parse lacks: lines for errors, limits, a refusal of repeated keys, and the
// comments, trailing commas and bare Infinity that editors, MATLAB and Python leave in files.
import { quote } from '../../support/text.js';
import { formatError, limitError } from '../errors.js';
import {
  guardHeap,
  MAX_JSON_CONTAINERS,
  MAX_DEPTH,
  MAX_JSON_KEYS,
  MAX_JSON_VALUES,
} from '../limits.js';
import { lineAt } from '../text.js';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json | undefined;
}
/** The keys and indices that lead to a value. */
export type Path = readonly (string | number)[];

const SPACE = /\s*/y;
const LINE_COMMENT = /[^\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/y;
const WORD = /[^\s,:[\]{}/]+|./sy;
const LITERALS = new Map<string, Json>([
  ['null', null],
  ['true', true],
  ['false', false],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
  ['NaN', NaN],
]);

export function parseJson(text: string, name: string): Json {
  return new Parser(text, name, []).document();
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

  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly sought: Path,
  ) {}

  document(): Json {
    const value = this.value(0, true);
    if (this.peek() !== undefined) this.unexpected('the end of the file');
    return value;
  }

  private value(depth: number, onPath: boolean): Json {
    const first = this.peek();
    if (onPath) this.soughtAt = this.at;
    this.limit(++this.values, MAX_JSON_VALUES, 'values');
    guardHeap(this.name, this.values);
    if (first === '"') return this.string();
    if (first !== '[' && first !== '{') return this.scalar();
    if (depth === MAX_DEPTH) this.fail(`values are nested more than ${MAX_DEPTH} deep`);
    this.limit(++this.containers, MAX_JSON_CONTAINERS, 'arrays and objects');
    this.at++;
    return first === '[' ? this.array(depth, onPath) : this.object(depth, onPath);
  }

  private array(depth: number, onPath: boolean): Json[] {
    const items: Json[] = [];
    while (!this.take(']')) {
      items.push(this.value(depth + 1, onPath && this.sought[depth] === items.length));
      if (!this.take(',') && this.peek() !== ']') this.unexpected('"," or "]"');
    }
    // A grown array keeps spare room, which adds up over a million short ones.
    return items.slice();
  }

  private object(depth: number, onPath: boolean): JsonObject {
    const fields: JsonObject = {};
    for (let keys = 1; !this.take('}'); keys++) {
      this.limit(keys, MAX_JSON_KEYS, 'keys in one object');
      if (this.peek() !== '"') this.unexpected('a name in double quotes');
      const key = this.string();
      if (key === '__proto__') this.fail('"__proto__" is not a field of a problem');
      if (Object.hasOwn(fields, key)) this.fail(`${quote(key)} is given twice`);
      if (!this.take(':')) this.unexpected('":"');
      fields[key] = this.value(depth + 1, onPath && this.sought[depth] === key);
      if (!this.take(',') && this.peek() !== '}') this.unexpected('"," or "}"');
    }
    return fields;
  }

  private string(): string {
    const { text, at: start } = this;
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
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
      const skipped = this.match(SPACE).length || this.commentLength();
      if (skipped === 0) return next;
      this.at += skipped;
    }
  }

  private commentLength(): number {
    if (this.text.startsWith('//', this.at)) return this.match(LINE_COMMENT).length;
    if (!this.text.startsWith('/*', this.at)) return 0;
    const end = this.text.indexOf('*/', this.at + 2);
    if (end < 0) this.fail('the file is cut off in a comment');
    return end + 2 - this.at;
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

  private limit(count: number, most: number, what: string): void {
    if (count > most)
      throw limitError(this.name, `the file has more than the limit of ${most} ${what}`);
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
