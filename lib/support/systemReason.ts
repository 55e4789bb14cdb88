import { getSystemErrorMap } from 'node:util';

/** The operating system's words for an error, such as "permission denied", if it comes from there. */
export function systemReason(error: unknown): string | undefined {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
}
