// Slips that leave a text valid, such as Y for y. The problem is solved as typed, with a warning.
import { quote } from '../../support/text.js';
import { decimalCommaIn, isHeading, LONGEST_SYMBOL } from './slips.js';

/** Where a variable first appears, and how often in all. */
export interface Use {
  line: number;
  count: number;
}

/** More than this would bury the first, which is enough to act on. */
const MOST_DOUBTS = 5;
/** In a shorter name, one other letter makes another name. */
const SHORTEST_WORD = 4;
/** A longer name was not typed by hand, and its variants would take long to list. */
const LONGEST_WORD = 40;
/** A line's first word, where a sign joins it to the rest. Before anything else a stray word is an error. */
const WORD_BEFORE_SIGN = /^([\p{L}_][\p{L}\p{N}_]*)\s*[-+−]/u;
/** The sign is spaced as one that opens a formula, as in "budget -x". */
const WORD_BEFORE_FORMULA = /^[\p{L}\p{N}_]+\s+[-+−]\S[^:]*$/u;
/** Each captures digits around a comma that make more sense as one number. */
const DECIMAL_COMMAS = [
  // Nobody adds 0 or multiplies by it: norm(x-0,6).
  /[-+−*/^]\s*(0,\d+)/,
  // A norm seldom has a plain number for an entry: norm(x-1,5).
  /\b(?:norm|huber|sumSquares)\([^()]*[-+−*/^]\s*(\d+,\d*[1-9])[,)]/,
  // Two plain numbers among more operands could have been one: max(x,0,6).
  /^[^[]*?(?:,(?=\d+,\d+\))|[(,](?=\d+,\d+,))(\d+,\d+)/,
];

export function doubtsAbout(lines: string[], uses: Map<string, Use>): string[] {
  const doubts = [
    ...strayWords(lines, uses),
    ...lookalikes(uses),
    ...[...uses].map(([name, use]) => [use.line, misreadName(name, use, uses)] as const),
    ...lines.map((line, index) => [index + 1, misreadNumber(line)] as const),
  ];
  return doubts
    .filter(([, doubt]) => doubt !== undefined)
    .slice(0, MOST_DOUBTS)
    .map(([line, doubt]) => `line ${line}: ${doubt}`);
}

/** A heading, or a label without its colon, that became a variable, as in "st -x <= 1". */
function* strayWords(
  lines: string[],
  uses: Map<string, Use>,
): Generator<readonly [number, string]> {
  const openings = new Map<string, number>();
  for (const text of lines) {
    const word = WORD_BEFORE_SIGN.exec(text)?.[1];
    if (word !== undefined) openings.set(word, (openings.get(word) ?? 0) + 1);
  }
  for (const [name, { line, count }] of uses) {
    if (openings.get(name) !== count || name.length > LONGEST_WORD) continue;
    const doubt = `${quote(name)} is a variable here.`;
    if (isHeading(name) || /^subject$/i.test(name))
      yield [line, `${doubt} Did you mean 'subject to'?`];
    else if (/^and$/i.test(name)) yield [line, `${doubt} Constraints need no word between them.`];
    else if (
      count === 1 &&
      name.length > LONGEST_SYMBOL &&
      WORD_BEFORE_FORMULA.test(lines[line - 1])
    )
      yield [line, `${doubt} If it is a label, end it with a colon.`];
  }
}

/** Names that differ only in case or punctuation, or by one letter where one is used only once. */
function* lookalikes(uses: Map<string, Use>): Generator<readonly [number, string]> {
  const [plainly, roughly] = [new Map<string, string>(), new Map<string, string>()];
  const isOnce = (name: string): boolean => uses.get(name)?.count === 1;
  // The most used come first, so that the rarer name is the one in doubt.
  for (const [name, { line }] of [...uses].sort(([, a], [, b]) => b.count - a.count)) {
    const plain = name.toLowerCase().replace(/[_[\]]/g, '');
    // A short ending, as in cost_a and cost_b, tells names apart on purpose.
    const variants = /_.{1,2}$|\P{Lu}\p{Lu}$/u.test(name) ? [] : variantsOf(plain);
    const near = isOnce(name) ? variants.map((variant) => roughly.get(variant)) : [];
    const other = plainly.get(plain) ?? near.find((known) => known !== undefined);
    if (other !== undefined)
      yield [
        line,
        `${quote(name)} and ${quote(other)} are two variables. Did you mean ${quote(other)}?`,
      ];
    else plainly.set(plain, name);
    if (!isOnce(name)) for (const variant of variants) roughly.set(variant, name);
  }
}

/** The word, and the word less each letter. Two words that share one of these are a slip apart. */
function variantsOf(word: string): string[] {
  if (word.length < SHORTEST_WORD || word.length > LONGEST_WORD) return [];
  const shorter = [...word.matchAll(/\p{L}/gu)].map(
    ({ 0: letter, index }) => word.slice(0, index) + word.slice(index + letter.length),
  );
  return [word, ...shorter];
}

function misreadName(name: string, { count }: Use, uses: Map<string, Use>): string | undefined {
  if (/^(?:pi|π)$/i.test(name) || (name === 'e' && count === 1))
    return `${quote(name)} is a variable here. For the constant, write its digits.`;
  if (count > 1 || name.length > LONGEST_WORD) return undefined;
  if (/^[oO]+\d*$/.test(name)) return `${quote(name)} is a variable, with the letter O for a zero.`;
  for (let split = 1; split < name.length; split++) {
    const [first, second] = [name.slice(0, split), name.slice(split)];
    if (uses.has(first) && uses.has(second))
      return `${quote(name)} is a variable of its own, and not ${first} times ${second}.`;
  }
  return undefined;
}

function misreadNumber(line: string): string | undefined {
  if (/\^\s*1\s*\/\s*\d/.test(line)) return 'x^1/2 is half of x. For a root, write x^(1/2).';
  // Where the other commas have a space after them, one between digits was meant as part of a number.
  const isSpaced = !line.includes('[') && /,\s|,0\d/.test(line);
  const suspect = DECIMAL_COMMAS.map((pattern) => pattern.exec(line)?.[1]).find(Boolean);
  const comma = decimalCommaIn(suspect ?? (isSpaced ? line : ''));
  return comma && `${comma}. As it stands, the comma parts two operands.`;
}
