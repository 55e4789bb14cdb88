/** A user's text is cut to this many characters, so that a message stays readable. */
const LONGEST_QUOTE = 40;

/** A user's text, with nothing in it that a terminal would obey or hide. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, '\ufffd');
}

/** A user's text, as a message shows it. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `'${printable(shown)}'`;
}
