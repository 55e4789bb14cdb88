/** For input that is valid, but more often a mistake than meant. */
export function emitWarning(code: `CONEPROG_${string}`, message: string): void {
  process.emitWarning(message, { type: 'ConeprogWarning', code });
}
