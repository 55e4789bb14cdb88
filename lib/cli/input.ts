import { readProblem, type StoredProblem } from '../index.js';
import type { CommandLine, Flag } from './command.js';

export const RELAX: Flag = { help: 'treat integer variables as continuous' };

/** Reads the command's first file, where `-` is standard input. */
export function readInput({ files: [file], flags }: CommandLine): Promise<StoredProblem> {
  const relax = flags.has('relax');
  return file === '-'
    ? readProblem(process.stdin, { relax, name: 'standard input' })
    : readProblem(file, { relax });
}
