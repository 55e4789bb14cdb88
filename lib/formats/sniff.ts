/** Each opens a comment in CBF or in MPS. */
const [HASH, DOLLAR, STAR] = [35, 36, 42];
const [LF, CR, SPACE, NO_BREAK_SPACE] = [10, 13, 32, 0xa0];
/** More than an error quotes. */
const LONGEST_WORD = 100;
const MPS_OPENING = /^(NAME|ROWS|OBJSENSE?|OBJNAME)$/i;

/** The first word after any comments, and where it stands. */
export function firstWord(text: string): { word: string; at: number } {
  let at = 0;
  for (let inComment = false; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === LF || code === CR) inComment = false;
    else if (code === HASH || code === DOLLAR || code === STAR) inComment = true;
    else if (!inComment && code > SPACE && code !== NO_BREAK_SPACE) break;
  }
  return { word: /^[^\s#]*/.exec(text.slice(at, at + LONGEST_WORD))![0], at };
}

/** The content tells the format, since a pipe has no extension and a file may have the wrong one. */
export function textFormatOf(text: string): 'json' | 'cbf' | 'mps' | null {
  if (/^\s*[{[/]/.test(text)) return 'json';
  const { word } = firstWord(text);
  if (word === 'VER') return 'cbf';
  return MPS_OPENING.test(word) ? 'mps' : null;
}
