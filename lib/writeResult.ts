import { fileFunctions } from './fileFunctions.js';
import type { Names, Result } from './types.js';

/**
 * Saves a result: for MATLAB's `load` if the name ends in `.mat`, and otherwise as JSON. With `.gz`
 * after that it is gzipped. A MAT file also keeps the problem's `names`, if they are given.
 *
 * @example
 * await writeResult('result.mat', coneprog(problem), problem.names);
 */
export async function writeResult(
  path: string | URL,
  result: Result<Float64Array | number[][]>,
  names?: Names | null,
): Promise<void> {
  return fileFunctions.writeResult(path, result, names);
}
