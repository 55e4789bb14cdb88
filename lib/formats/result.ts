import type { Result } from '../types.js';
import { writeMatResult } from './mat/write.js';
import { save } from './save.js';
import type { StoredNames } from './StoredProblem.js';

/** Saves a result as MAT if the name ends in `.mat`, and otherwise as JSON. */
export async function saveResult(
  path: string,
  result: Result<Float64Array | number[][]>,
  names: StoredNames | undefined,
): Promise<void> {
  const isMat = /\.mat(\.gz)?$/i.test(path);
  await save(
    path,
    isMat ? await writeMatResult(result, names, path) : [JSON.stringify(result), '\n'],
  );
}
