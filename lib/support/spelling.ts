// Guesses at the name that was meant.

/** A name with more than one wrong letter in this many is another word, not a misspelling. */
const LETTERS_PER_SLIP = 3;
/** Longer than any name of ours, and short enough that a huge word costs nothing. */
const LETTERS_COMPARED = 40;

/** The choice that takes the fewest edits to reach from `word`, ignoring letter case. */
export function nearest(word: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => distance(word, choice));
  return choices[distances.indexOf(Math.min(...distances))];
}

/** Whether `word` could be a slip for `choice`. */
export function isNear(word: string, choice: string): boolean {
  return distance(word, choice) <= Math.ceil(choice.length / LETTERS_PER_SLIP);
}

/** A sentence for an unknown name: the one that was probably meant, or else all of them. */
export function suggest(word: string, choices: readonly string[]): string {
  const guess = nearest(word, choices);
  return isNear(word, guess) ? `Did you mean '${guess}'?` : listNames(choices);
}

export function listNames(names: readonly string[]): string {
  return `Valid names: ${names.join(', ')}.`;
}

function distance(word: string, choice: string): number {
  const typed = word.slice(0, LETTERS_COMPARED).toLowerCase();
  const full = choice.toLowerCase();
  // An abbreviation is nearer than any misspelling.
  return typed !== '' && full.startsWith(typed) ? 0 : editDistance(typed, full);
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, k) => k);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (from[i] === to[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[to.length];
}
