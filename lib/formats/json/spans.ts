// Where the strings and comments of a JSON text end.
const [LF, CR, QUOTE, STAR, SLASH, BACKSLASH] = [10, 13, 34, 42, 47, 92];

/** The place of the quote that closes the one at `start`, or one past the text. */
export function endOfString(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && text.charCodeAt(end) !== QUOTE)
    end += text.charCodeAt(end) === BACKSLASH ? 2 : 1;
  return end;
}

/** The place after the comment that the slash at `start` opens, if any. Infinity if it never ends. */
export function endOfComment(text: string, start: number): number {
  const kind = text.charCodeAt(start + 1);
  if (kind === STAR) {
    const end = text.indexOf('*/', start + 2);
    return end < 0 ? Infinity : end + 2;
  }
  if (kind !== SLASH) return start;
  let end = start + 2;
  while (end < text.length && text.charCodeAt(end) !== LF && text.charCodeAt(end) !== CR) end++;
  return end;
}
