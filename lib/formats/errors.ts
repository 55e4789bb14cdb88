import { ConeprogError, type ConeprogErrorCode } from '../ConeprogError.js';
import { systemReason } from '../support/systemReason.js';
import { printable } from '../support/text.js';

export function formatError(
  file: string,
  line: number,
  message: string,
  field?: string,
): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_FORMAT', `${file}, line ${line}: ${message}`, {
    file,
    line,
    field,
  });
}

/** A fault of a binary file as a whole. */
export function fileError(file: string, message: string): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_FORMAT', `${file}: ${message}`, { file });
}

export function variableError(
  file: string,
  variable: string,
  message: string,
  code: ConeprogErrorCode = 'ERR_CONEPROG_FORMAT',
): ConeprogError {
  return new ConeprogError(code, `${file}, ${printable(`variable ${variable}: ${message}`)}`, {
    file,
    variable,
  });
}

export function limitError(file: string, message: string, line?: number): ConeprogError {
  const place = line === undefined ? file : `${file}, line ${line}`;
  return new ConeprogError('ERR_CONEPROG_LIMIT', `${place}: ${message}`, { file, line });
}

/** Restates a limit that was met where no file is known, or an allocation that Node could not make. */
export function inFile(file: string, error: unknown): unknown {
  if (error instanceof ConeprogError) {
    const isUnplaced = error.code === 'ERR_CONEPROG_LIMIT' && error.file === undefined;
    return isUnplaced ? limitError(file, error.message) : error;
  }
  return isOutOfMemory(error) ? limitError(file, 'the system has no more memory for it') : error;
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /allocation failed|failed to allocate/i.test(error.message);
}

/** Restates a refusal by the operating system, which may name no file or a temporary one. */
export function accessError(action: 'read' | 'write', path: string, cause: unknown): unknown {
  const reason = systemReason(cause);
  if (reason === undefined) return cause;
  return new ConeprogError('ERR_CONEPROG_INPUT', `Cannot ${action} ${path}: ${reason}`, {
    cause,
    file: path,
  });
}
