import { getSystemErrorMap } from 'node:util';
import { ConeprogError, type ConeprogErrorCode } from '../ConeprogError.js';
import { quote as quoteText } from '../input/messages.js';

/** An error at one line of a file. */
export class LineError extends ConeprogError {
  declare readonly line: number;

  constructor(code: ConeprogErrorCode, file: string, line: number, message: string) {
    super(code, `${file}, line ${line}: ${message}`, { file, line });
  }
}

export function formatError(file: string, line: number, message: string): ConeprogError {
  return new LineError('ERR_CONEPROG_FORMAT', file, line, message);
}

export function limitError(file: string, message: string, line?: number): ConeprogError {
  return line === undefined
    ? new ConeprogError('ERR_CONEPROG_LIMIT', `${file}: ${message}`)
    : new LineError('ERR_CONEPROG_LIMIT', file, line, message);
}

/** Restates a refusal by the operating system, which may name no file or a temporary one. */
export function accessError(action: 'read' | 'write', path: string, cause: unknown): unknown {
  const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (reason === undefined) return cause;
  return new ConeprogError('ERR_CONEPROG_INPUT', `Cannot ${action} ${path}: ${reason}`, { cause });
}

/** A piece of a file, with nothing in it that a terminal would obey or hide. */
export function quote(text: string): string {
  return printable(quoteText(text));
}

export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, '\ufffd');
}
