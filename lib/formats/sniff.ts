/** Comments of CBF and of MPS, and blank lines. */
const PREAMBLE = /\s+|[#*$][^\r\n]*/y;
const MPS_OPENING = /^(NAME|ROWS|OBJSENSE?|OBJNAME)$/i;

/** The first word after any comments, and where it stands. */
export function firstWord(text: string): { word: string; at: number } {
  let at = 0;
  for (PREAMBLE.lastIndex = 0; PREAMBLE.test(text);) at = PREAMBLE.lastIndex;
  return { word: /^[^\s#]*/.exec(text.slice(at, at + 100))![0], at };
}

/** The content tells the format, since a pipe has no extension and a file may have the wrong one. */
export function textFormatOf(text: string): 'json' | 'cbf' | 'mps' | null {
  if (/^\s*[{[/]/.test(text)) return 'json';
  const { word } = firstWord(text);
  if (word === 'VER') return 'cbf';
  return MPS_OPENING.test(word) ? 'mps' : null;
}
